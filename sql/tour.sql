-- A tour of the functions, each beside the exact answer. This is what ./demo runs.

-- A million page views: a few popular pages and a long tail, and then a flood on page 0.
CREATE TABLE views AS
SELECT t,
       IF(t > 900000 AND t % 2 = 0, 0, CAST(power(1000000, t * 0.6180339887 % 1) AS bigint)) AS page
FROM (SELECT sequential_number AS t FROM TABLE(sequence(1, 1000000)));

-- 1. robust_fp: F_0 counts distinct values, and F_2 is the size of the self-join.
SELECT *
FROM (SELECT round(robust_fp(page, 0)) AS f0, round(robust_fp(page, 2)) AS f2 FROM views),
     (SELECT count(*) AS exact_f0, sum(n * n) AS exact_f2
      FROM (SELECT count(*) AS n FROM views GROUP BY page));

-- 2. robust_entropy: how evenly TPC-H's line items spread over its orders, in bits.
SELECT *
FROM (SELECT round(robust_entropy(orderkey, 0.1), 3) AS entropy FROM tpch.tiny.lineitem),
     (SELECT round(log2(sum(n)) - sum(n * log2(n)) / sum(n), 3) AS exact_entropy
      FROM (SELECT count(*) AS n FROM tpch.tiny.lineitem GROUP BY orderkey));

-- 3. l2_top_k: the five most viewed pages. l2_heavy_hitters lists those above a share of the L2 norm instead.
SELECT page, estimate, count(*) AS exact
FROM UNNEST((SELECT l2_top_k(page, 5) FROM views)) AS top (page, estimate, lower, upper)
JOIN views USING (page)
GROUP BY page, estimate
ORDER BY exact DESC;

-- 4. sliding_fp: F_2 of the last 400,000 views, from rows in any order.
SELECT *
FROM (SELECT round(sliding_fp(page, t, 2, 400000, 0.1)) AS recent_f2 FROM views),
     (SELECT sum(n * n) AS exact_recent_f2
      FROM (SELECT count(*) AS n FROM views WHERE t > 600000 GROUP BY page));

-- 5. As window functions they answer at every row: exactly up to 250,000 values, and then by the robust framework.
--    Here each visitor has two views.
SELECT t, round(visitors) AS visitors_so_far, t / 2 AS exact
FROM (SELECT t, robust_fp((t + 1) / 2, 0, 0.1) OVER (ORDER BY t) AS visitors FROM views)
WHERE t % 250000 = 0
ORDER BY t;

-- 6. approx_distinct hashes with XXH64, which anyone can run backwards.
--    These million distinct values are chosen so that their hashes all begin alike.
WITH
  FUNCTION multiply_add(a bigint, b bigint, c bigint) RETURNS bigint
    RETURN CAST(((CAST(a AS decimal(19)) * CAST(b AS decimal(19)) + c) % DECIMAL '18446744073709551616'
                 + DECIMAL '27670116110564327424') % DECIMAL '18446744073709551616'
                - DECIMAL '9223372036854775808' AS bigint),
  FUNCTION unshift(a bigint, n integer) RETURNS bigint
    RETURN bitwise_xor(bitwise_xor(a, bitwise_right_shift(a, n)), bitwise_right_shift(a, 2 * n)),
  FUNCTION rotate(a bigint, n integer) RETURNS bigint
    RETURN bitwise_or(bitwise_right_shift(a, n), bitwise_left_shift(a, 64 - n)),
  FUNCTION unhash(h bigint) RETURNS bigint
    BEGIN
      SET h = unshift(multiply_add(unshift(h, 32), -1591471870154246071, 0), 29);
      SET h = unshift(multiply_add(h, 839798700976720815, 0), 33);
      SET h = bitwise_xor(rotate(multiply_add(h, 614540362697595703, 8565294228366677947), 27), 2870177450012600269);
      RETURN multiply_add(rotate(multiply_add(h, 614540362697595703, 0), 31), 839798700976720815, 0);
    END
SELECT approx_distinct(x) AS approx_distinct, round(robust_fp(x, 0)) AS robust_fp, cardinality(histogram(x)) AS exact
FROM (SELECT unhash(bitwise_left_shift(BIGINT '1', 51) + t) AS x FROM views);

-- 7. Stored sketches merge and compare. What changed from the ninth 100,000 views to the tenth?
SELECT sketch_heavy_changes(l2_heavy_hitters_sketch(page, 0.5, 42) FILTER (WHERE t <= 900000),
                            l2_heavy_hitters_sketch(page, 0.5, 42) FILTER (WHERE t > 900000),
                            CAST(NULL AS bigint)) AS changes,
       count_if(page = 0) AS exact_change_of_page_0
FROM views
WHERE t > 800000;

DROP TABLE views;
