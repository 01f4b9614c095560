-- Active users, retention, a drift alarm and what lies behind it, all from one row of sketches a day.

-- Each day 20,000 events come from a pool of 30,000 users, of whom 1,000 are replaced.
-- From 22 March on, a broken release sends most visits of the checkout to an error page.
CREATE TABLE activity AS
SELECT date_add('day', n / 20000, DATE '2026-03-02') AS day,
       n / 20000 * 1000 + n * 7919 % 30011 AS user_id,
       CASE WHEN n % 5 > 0 THEN '/shop/item-' || CAST(n % 20000 * 7 % 15013 AS varchar)
            WHEN n >= 400000 AND n % 20 > 0 THEN '/error/payment'
            ELSE '/checkout/pay' END AS page
FROM TABLE(sequence(0, 559999)) s (n);

CREATE TABLE daily_activity AS
SELECT day,
       fp_sketch(user_id, 0, 0.02, 8675309) AS users,
       entropy_sketch(page, 0.1, 8675309) AS spread,
       l2_heavy_hitters_sketch(page, 0.2, 8675309) AS pages
FROM activity
GROUP BY day;

-- Users in the last 7 days, shown for Sundays.
SELECT day, round(active) AS active,
       (SELECT count(DISTINCT user_id) FROM activity a WHERE a.day BETWEEN d.day - INTERVAL '6' DAY AND d.day) AS exact
FROM (SELECT day, sketch_estimate(sketch_merge(users) OVER (ORDER BY day RANGE INTERVAL '6' DAY PRECEDING)) AS active
      FROM daily_activity) d
WHERE day_of_week(day) = 7
ORDER BY day;

-- The share of the first week's users who come back in each later week.
SELECT week, round(100 * sketch_overlap(cohort, users).estimate / sketch_estimate(cohort)) AS percent_retained
FROM (SELECT week, users, first_value(users) OVER (ORDER BY week) AS cohort
      FROM (SELECT date_trunc('week', day) AS week, sketch_merge(users) AS users FROM daily_activity GROUP BY 1))
ORDER BY week;

-- Days whose pages differ from those of the day before, and the pages that moved.
SELECT day, round(drift, 2) AS bits, sketch_heavy_changes(pages_before, pages, CAST(NULL AS varchar)) AS changes
FROM (SELECT day, pages, lag(pages) OVER days AS pages_before, sketch_divergence(lag(spread) OVER days, spread) AS drift
      FROM daily_activity
      WINDOW days AS (ORDER BY day))
WHERE drift > 0.05;

DROP TABLE daily_activity;
DROP TABLE activity;
