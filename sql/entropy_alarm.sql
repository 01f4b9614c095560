-- Spot an attack by the fall in the entropy of source addresses over the last five minutes.

-- An hour of 50 requests a second from 5,000 sources. From 12:40 to 12:50, three sources send most of them.
CREATE TABLE requests AS
SELECT date_add('millisecond', 20 * n, TIMESTAMP '2026-01-01 12:00:00.000') AS time,
       IF(n / 3000 BETWEEN 40 AND 49 AND n % 10 < 8, -1 - n % 3, n * 7919 % 5003) AS source
FROM (SELECT sequential_number AS n FROM TABLE(sequence(0, 179999)));

-- The minutes in which the entropy was more than 2 bits below its usual level.
WITH per_request AS (
  SELECT time, sliding_entropy(source, time, INTERVAL '5' MINUTE) OVER (ORDER BY time) AS bits
  FROM requests),
per_minute AS (
  SELECT date_trunc('minute', time) AS minute, max_by(bits, time) AS bits
  FROM per_request
  GROUP BY 1)
SELECT format_datetime(minute, 'HH:mm') AS minute, round(bits, 2) AS bits
FROM per_minute
WHERE bits < (SELECT approx_percentile(bits, 0.5) FROM per_minute) - 2
ORDER BY minute;

DROP TABLE requests;
