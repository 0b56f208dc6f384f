-- `readings` is the job's input, and the result of the last statement is its output.
SELECT
  status,
  count(*) AS readings,
  round(avg(temperature), 2) AS avg_temperature,
  round(avg(humidity), 2) AS avg_humidity
FROM readings
GROUP BY status
ORDER BY status
