-- Statistics of a table as it stands now, from a log of its inserts and deletes.

-- 300,000 items go into 100,000 carts. Then nine carts in ten are emptied.
CREATE TABLE changes AS
SELECT operation, n % 100000 AS cart
FROM (SELECT sequential_number AS n FROM TABLE(sequence(0, 299999))), (VALUES 'insert', 'delete') AS o (operation)
WHERE operation = 'insert' OR n % 10 > 0;

-- A delete is a row with weight -1. 10,000 carts of 3 items are left, so F_0 is 10,000 and F_2 is 90,000.
SELECT round(robust_fp_weighted(cart, weight, 0)) AS carts,
       round(robust_fp_weighted(cart, weight, 2)) AS self_join_rows
FROM (SELECT cart, IF(operation = 'insert', 1, -1) AS weight FROM changes);

-- A monitor takes deletions if it is given max_twists: how often its answer may move.
WITH batches AS (
  SELECT operation, map_agg(cart, change) AS counts
  FROM (SELECT operation, cart, sum(IF(operation = 'insert', 1, -1)) AS change FROM changes GROUP BY 1, 2)
  GROUP BY operation)
SELECT round(sketch_estimate(
         reduce(array_agg(counts ORDER BY operation DESC),
                robust_fp_monitor(2, 0.1, 30),
                (monitor, counts) -> sketch_append(monitor, counts),
                monitor -> monitor))) AS self_join_rows
FROM batches;

DROP TABLE changes;
