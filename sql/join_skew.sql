-- How skewed is a join key, and how large will the join be? Ask before running it.

-- One order in fifty belongs to a placeholder customer, 0.
CREATE TABLE skewed_orders AS
SELECT orderkey, IF(orderkey % 50 = 0, 0, orderkey * 7919 % 60000) AS customer
FROM (SELECT sequential_number AS orderkey FROM TABLE(sequence(1, 300000)));

-- F_2 is the size of the self-join. If all keys were equally frequent it would be
-- rows^2 / F_0, so the ratio of the two measures skew: 1 means none.
SELECT round(robust_fp(customer, 2)) AS self_join_rows,
       round(robust_fp(customer, 2) * robust_fp(customer, 0) / power(count(*), 2), 1) AS skew,
       l2_heavy_hitters(customer, 0.5) AS culprits
FROM skewed_orders;

-- Two sketches with one seed give the size of the join between their tables.
SELECT round(sketch_join_size(
         (SELECT fp_sketch(customer, 2, 0.05, sketch_seed()) FROM skewed_orders WHERE orderkey <= 100000),
         (SELECT fp_sketch(customer, 2, 0.05, sketch_seed()) FROM skewed_orders WHERE orderkey > 100000))) AS join_rows,
       (SELECT sum(early * late)
        FROM (SELECT count_if(orderkey <= 100000) AS early, count_if(orderkey > 100000) AS late
              FROM skewed_orders GROUP BY customer)) AS exact;

DROP TABLE skewed_orders;
