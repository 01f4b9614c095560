-- Keep one sketch a day, and answer for any range of days without the rows.

CREATE TABLE visits AS
SELECT date_add('day', n / 20000, DATE '2026-03-01') AS day,
       IF(n % 40 = 0, 0, n * 7919 % 200003) AS visitor
FROM (SELECT sequential_number AS n FROM TABLE(sequence(0, 599999)));

-- Only sketches with one seed merge. Choose your own, and keep it as secret as the table.
CREATE TABLE daily_sketches AS
SELECT day,
       fp_sketch(visitor, 0, 0.02, 8675309) AS visitors,
       entropy_sketch(visitor, 0.1, 8675309) AS spread,
       l2_heavy_hitters_sketch(visitor, 0.2, 8675309) AS regulars
FROM visits
GROUP BY day;

-- One week.
SELECT round(sketch_estimate(visitors)) AS visitors,
       round(sketch_bounds(visitors).lower) AS at_least,
       round(sketch_bounds(visitors).upper) AS at_most,
       (SELECT count(DISTINCT visitor) FROM visits WHERE day BETWEEN DATE '2026-03-09' AND DATE '2026-03-15') AS exact,
       round(sketch_estimate(spread), 2) AS bits,
       sketch_heavy_hitters(regulars, CAST(NULL AS bigint)) AS regulars
FROM (SELECT sketch_merge(visitors) AS visitors, sketch_merge(spread) AS spread, sketch_merge(regulars) AS regulars
      FROM daily_sketches
      WHERE day BETWEEN DATE '2026-03-09' AND DATE '2026-03-15');

-- Visitors on 8 March who had not come before.
SELECT round(sketch_difference(
         sketch_merge(visitors) FILTER (WHERE day < DATE '2026-03-08'),
         sketch_merge(visitors) FILTER (WHERE day = DATE '2026-03-08'))) AS new_visitors,
       (SELECT count(*) FROM (SELECT visitor FROM visits GROUP BY visitor HAVING min(day) = DATE '2026-03-08')) AS exact
FROM daily_sketches;

DROP TABLE daily_sketches;
DROP TABLE visits;
