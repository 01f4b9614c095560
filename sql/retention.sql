-- A retention table: of each week's new users, the percentage who are active in each later week.

-- Each week brings 20,000 new users. Half of them come back in the next week, a third in the one after, and so on.
CREATE TABLE weekly_visits AS
SELECT joined + age AS week, joined * 20000 + n AS user_id
FROM UNNEST(sequence(0, 3)) j (joined), UNNEST(sequence(0, 3)) a (age), TABLE(sequence(0, 19999)) s (n)
WHERE n % (age + 1) = 0 AND joined + age <= 3;

-- Epsilon 0.01 bounds each percentage within 2 points, as long as the cohort is at least a quarter of all users in
-- the sketches that are compared. Halve epsilon for half of that error, or for a cohort a quarter of that size.
CREATE TABLE weekly_users AS
SELECT week, fp_sketch(user_id, 0, 0.01, 8675309) AS users FROM weekly_visits GROUP BY week;

-- A week's new users are in its sketch, and in none of the earlier ones.
WITH cohorts AS (
  SELECT week AS cohort, users,
         array_agg(users) OVER (ORDER BY week ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) AS earlier
  FROM weekly_users),
cells AS (
  SELECT cohort, later.week - cohort AS weeks_later,
         sketch_overlap(ARRAY[cohorts.users], earlier).estimate / 100 AS one_percent,
         sketch_overlap(ARRAY[cohorts.users, later.users], earlier) AS retained
  FROM cohorts JOIN weekly_users later ON later.week > cohort)
SELECT cohort, weeks_later, round(retained.estimate / one_percent, 1) AS percent,
       round(retained.lower / one_percent, 1) AS at_least, round(retained.upper / one_percent, 1) AS at_most,
       round(100e0 / (weeks_later + 1), 1) AS exact
FROM cells
ORDER BY cohort, weeks_later;

DROP TABLE weekly_users;
DROP TABLE weekly_visits;
