SELECT r.run, r.stock, r.assessment, r.method,
       if($masked, r.masked_subset, r.subset),
       if($masked, r.masked_settings, r.settings),
       r.seed, r.season_start, r.mean_weight_kg, r.version, r.made_at,
       r.reads, r.feeds, r.imports,
       r.run NOT IN (SELECT run FROM store.current_runs) AS out_of_date,
       (SELECT list({role: t.role, name: t.name, confidential: t.confidential, sha256: t.sha256}
                    ORDER BY t.role, t.name)
        FROM store.run_tables AS t
        WHERE t.run = r.run) AS stored
FROM store.runs AS r
WHERE list_contains($runs::INTEGER[], r.run)
ORDER BY r.run
