-- Whether a daily report and its twin differ as by a slip of the pen. Vessels that differ only in
-- a number or a lone letter are sister ships. A slip in a date is in one of its three parts.
tonnes > 0 AND if(
    moment = new_moment,
    alone_then AND (
        usual OR length(name) > 3 AND damerau_levenshtein(name, new_name) <= 2
        AND regexp_replace(name, '\d|[- ](\pL|[IVX]+)$', '', 'g')
            <> regexp_replace(new_name, '\d|[- ](\pL|[IVX]+)$', '', 'g')
    ),
    alone_there AND new_moment BETWEEN since AND until AND (
        hamming((DATE 'epoch' + moment)::VARCHAR, (DATE 'epoch' + new_moment)::VARCHAR) <= 2
        AND (year(DATE 'epoch' + moment) <> year(DATE 'epoch' + new_moment))::INT
            + (month(DATE 'epoch' + moment) <> month(DATE 'epoch' + new_moment))::INT
            + (day(DATE 'epoch' + moment) <> day(DATE 'epoch' + new_moment))::INT = 1
        OR strftime(DATE 'epoch' + moment, '%Y%d%m') = strftime(DATE 'epoch' + new_moment, '%Y%m%d')
    )
)
