CREATE OR REPLACE TEMP VIEW given AS {rows};

CREATE OR REPLACE TEMP TABLE verdicts (id BIGINT, fate VARCHAR, reason VARCHAR, content VARCHAR);

CREATE OR REPLACE TEMP VIEW staged AS
SELECT *, if(reason IS NULL, 'new', 'rejected') AS fate FROM given;

-- Years that the file lists with no figure. They are of its period all the same.
CREATE OR REPLACE TEMP TABLE blank_years (stock VARCHAR, year INTEGER);
