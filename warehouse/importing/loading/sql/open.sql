CREATE OR REPLACE TEMP VIEW given AS {rows};

CREATE OR REPLACE TEMP TABLE verdicts (id BIGINT, fate VARCHAR, reason VARCHAR, content VARCHAR);

CREATE OR REPLACE TEMP VIEW staged AS
SELECT *, if(reason IS NULL, 'new', 'rejected') AS fate FROM given;
