-- A count of distinct signers that is shown to the very people who could game it.
-- Publish the estimate, and never the monitor's bytes: they hold its key.

CREATE TABLE signatures AS
SELECT 1 + n / 100000 AS batch, 'signer-' || CAST(n * 7919 % 250007 AS varchar) AS signer
FROM (SELECT sequential_number AS n FROM TABLE(sequence(0, 299999)));

CREATE TABLE counter AS
SELECT 0 AS batch, robust_fp_monitor(0, 0.1) AS monitor;

-- Run this for each batch. The workers sketch its rows for the monitor's latest state, and the append adds a new state.
-- A connector with UPDATE can keep a single row instead.
INSERT INTO counter
SELECT batch + 1,
       sketch_append(monitor, (SELECT sketch_batch((SELECT monitor FROM counter WHERE batch = 0), signer)
                               FROM signatures WHERE batch = 1))
FROM counter WHERE batch = 0 AND batch = (SELECT max(batch) FROM counter);

INSERT INTO counter
SELECT batch + 1,
       sketch_append(monitor, (SELECT sketch_batch((SELECT monitor FROM counter WHERE batch = 1), signer)
                               FROM signatures WHERE batch = 2))
FROM counter WHERE batch = 1 AND batch = (SELECT max(batch) FROM counter);

-- The last condition makes a retry harmless: this is batch 2 again, and inserts nothing.
INSERT INTO counter
SELECT batch + 1,
       sketch_append(monitor, (SELECT sketch_batch((SELECT monitor FROM counter WHERE batch = 1), signer)
                               FROM signatures WHERE batch = 2))
FROM counter WHERE batch = 1 AND batch = (SELECT max(batch) FROM counter);

INSERT INTO counter
SELECT batch + 1,
       sketch_append(monitor, (SELECT sketch_batch((SELECT monitor FROM counter WHERE batch = 2), signer)
                               FROM signatures WHERE batch = 3))
FROM counter WHERE batch = 2 AND batch = (SELECT max(batch) FROM counter);

SELECT batch, round(sketch_estimate(monitor)) AS published, exact, length(monitor) AS bytes
FROM counter
JOIN (SELECT batch, sum(count(*)) OVER (ORDER BY batch) AS exact
      FROM (SELECT min(batch) AS batch FROM signatures GROUP BY signer)
      GROUP BY batch) USING (batch)
ORDER BY batch;

DROP TABLE counter;
DROP TABLE signatures;
