-- A value can stand far above all others and still be a tiny share of the rows.

-- A million logins by accounts that appear once, and 500 by one that is being guessed at.
CREATE TABLE logins AS
SELECT IF(n % 2000 = 0, 'admin', 'user-' || CAST(n AS varchar)) AS account
FROM (SELECT sequential_number AS n FROM TABLE(sequence(1, 1000000)));

-- 'admin' has 0.05% of the rows, so even a threshold of 0.1% of the rows misses it.
-- But L2, the square root of the sum of squared counts, is only 1,118, and 500 is 45% of that.
SELECT (SELECT count(*) FROM (SELECT account FROM logins GROUP BY account HAVING count(*) >= 1000)) AS by_share_of_rows,
       (SELECT l2_heavy_hitters(account, 0.2) FROM logins) AS by_share_of_l2;

DROP TABLE logins;
