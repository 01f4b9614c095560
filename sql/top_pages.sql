-- The top pages of a month, from one sketch a day.

-- Popular pages with a long tail, a story that is big for one day, and a help page with steady visits.
CREATE TABLE page_views AS
SELECT date_add('day', n / 40000, DATE '2026-03-01') AS day,
       CASE WHEN n % 8 = 0 THEN '/news/story-' || CAST(n / 40000 AS varchar)
            WHEN n % 64 = 1 THEN '/help/getting-started'
            ELSE '/shop/item-' || CAST(CAST(floor(power(1000000, n * 0.6180339887 % 1)) AS bigint) AS varchar) END AS page
FROM TABLE(sequence(0, 1199999)) s (n);

CREATE TABLE daily_pages AS
SELECT day, l2_heavy_hitters_sketch(page, 0.15, 8675309) AS pages FROM page_views GROUP BY day;

SELECT place, page, estimate, lower, upper, count(*) AS exact
FROM UNNEST((SELECT sketch_top_k(sketch_merge(pages), 5, CAST(NULL AS varchar)) FROM daily_pages))
     WITH ORDINALITY AS top (page, estimate, lower, upper, place)
JOIN page_views USING (page)
GROUP BY place, page, estimate, lower, upper
ORDER BY place;

-- Any other page's views.
SELECT sketch_frequency(sketch_merge(pages), '/news/story-3').estimate AS story_views FROM daily_pages;

DROP TABLE daily_pages;
DROP TABLE page_views;
