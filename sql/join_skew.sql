-- How skewed is a join column, and how large will the join be? Ask before running it.

-- Six orders in ten have no customer, and one in fifty belongs to a placeholder, customer 0.
CREATE TABLE skewed_orders AS
SELECT orderkey, CASE WHEN orderkey % 10 < 6 THEN NULL WHEN orderkey % 50 = 9 THEN 0 ELSE orderkey END AS customer
FROM TABLE(sequence(1, 1200000)) s (orderkey);

-- Look at NULL first: an outer join or a GROUP BY sends all those rows to one worker.
-- If the other values were equally frequent, their self-join would have rows^2 / distinct values rows.
-- So the ratio of the two measures their skew, and 1 means none.
SELECT round(100e0 * p.null_count / p.row_count) AS percent_null,
       round(p.self_join_size * p.distinct_count / power(p.row_count - p.null_count, 2)) AS skew_of_the_rest,
       p.top[1].value AS hottest, p.top[1].estimate AS its_rows, p.others_at_most
FROM (SELECT robust_profile(customer) AS p FROM skewed_orders);

-- Two sketches with one seed give the size of the join between their tables, give or take
-- epsilon * sqrt(F_2 of one side * F_2 of the other). Hot values widen that margin even if they do not join,
-- and here it is several times the answer. Filter them out of both sides to narrow it.
WITH visits AS (SELECT IF(n % 4 = 0, -1, n) AS customer FROM TABLE(sequence(1, 100000)) s (n))
SELECT round(sketch_join_size(a, b)) AS join_rows,
       round(0.05 * sqrt(sketch_estimate(a) * sketch_estimate(b))) AS margin,
       (SELECT count(*) FROM skewed_orders JOIN visits USING (customer)) AS exact
FROM (SELECT fp_sketch(customer, 2, 0.05, sketch_seed()) AS a FROM skewed_orders),
     (SELECT fp_sketch(customer, 2, 0.05, sketch_seed()) AS b FROM visits);

DROP TABLE skewed_orders;
