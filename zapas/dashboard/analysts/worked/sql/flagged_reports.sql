SELECT flags, date, vessel, catch_t, effort, lat, lon, file, line
FROM daily_reports
WHERE stock = $stock AND flags <> ''
ORDER BY flags, date
