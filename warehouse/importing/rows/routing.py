"""Which stock each row belongs to. A stock is one species in one zone."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from warehouse.importing.columns.layout import Layout
from warehouse.importing.columns.vocabulary import names_column
from warehouse.importing.formats.tables import Block, Cells, Mask, untyped
from warehouse.importing.options import ImportOptions
from warehouse.importing.refusals import OptionError, RefusalError, some_of
from warehouse.importing.values.names import clean, likeness
from warehouse.records.stocks import Zone
from warehouse.storage.kinds import Column
from zapas_core.messages import N_, Control, joined

OTHER_STOCKS = N_("skipped as of other stocks")
OTHER_ZONES = N_("skipped as of other zones")

_SEPARATOR = "\x02"


@dataclass(frozen=True)
class Target:
    """The stock and zone asked for, the zones of the stocks that there are, and all zones."""

    stock: str | None
    zone: str | None
    stock_zones: Mapping[str, str | None]
    zones: Mapping[str, Zone]


@dataclass(frozen=True)
class _Way:
    """Where the rows of one stock cell, species and zone go, and which of those remain to check."""

    stock: str
    skipped: str | None = None
    species: str = ""
    zone: str = ""


class Router:
    def __init__(self, file: str, layout: Layout, options: ImportOptions, target: Target) -> None:
        self._file, self._layout, self._target = file, layout, target
        self._adding = options.add_up and layout.kind.name == "catches"
        self._routes = {_key(*key.split("/")): stock for key, stock in options.route.items()}
        self._seen: dict[tuple[str, str], dict[str, str]] = defaultdict(dict)
        self._ways: list[_Way] = []
        self._codes = np.zeros(0, np.int32)
        self.passed_over: set[str] = set()
        # For each row of the block that was routed last: its stock cell, species and zone.
        self.owners = Cells(pa.array([], pa.string()), self._codes)
        named = layout.found.get("stock")
        self._named_by_species = bool(named and names_column(named.header, Column("species")))
        self.parts_species = self._named_by_species or bool(
            options.route and "species" in layout.owners
        )
        self._zone_codes = {
            _zone_key(name): zone.code
            for zone in reversed(list(target.zones.values()))
            for name in (zone.code, zone.name_en, zone.name_ru)
            if name
        }
        area = layout.found.get("area")
        zoned = "zone" in layout.owners or "zone" in options.map
        self._area = area.position if area and not zoned else None
        if layout.wide_holds == "fleets" and not options.wide:
            self._require_no_zones_as_fleets()
        if "stock" in layout.found or (layout.owners and options.route):
            return
        if options.route:
            raise RefusalError(
                "{file} has no column of species or zones for {route} to go by. Name it with "
                "{map} species=HEADER or {map} zone=HEADER.",
                "map",
                filter(None, layout.headers),
                "species",
                file=file,
                route=Control("route"),
                map=Control("map"),
            )
        if target.stock is None:
            raise OptionError(
                "{file} has no stock column. Name the stock with {stock} ID, or the column that "
                "holds it with {map} stock=HEADER; or give each species or zone its stock with "
                "{route} VALUE=STOCK.",
                "stock",
                file=file,
                stock=Control("stock"),
                map=Control("map"),
                route=Control("route"),
            )

    def route(self, block: Block, named: Cells | None) -> tuple[Cells, dict[str, Mask]]:
        """Each row's stock, empty where it cannot be told, and the rows to skip for each reason."""
        owners = self._layout.owners
        columns = [
            named,
            *(block.cells[owners[n]] if n in owners else None for n in ("species", "zone")),
        ]
        if not any(columns):
            keys = Cells(pa.array([_SEPARATOR * 2]), np.zeros(len(block.lines), np.int32))
        else:
            parts = [each.values.take(each.codes) if each else "" for each in columns]
            keys = Cells.of(pc.binary_join_element_wise(*parts, _SEPARATOR))
        self._ways = [self._way(*map(untyped, key.split(_SEPARATOR))) for key in keys.texts()]
        self._codes, self.owners = keys.codes, keys
        skipped: dict[str, Mask] = {
            reason: np.array([way.skipped == reason for way in self._ways], bool)[keys.codes]
            for reason in (OTHER_STOCKS, OTHER_ZONES)
        }
        return keys.with_values(pa.array([way.stock for way in self._ways], pa.string())), skipped

    def hosts(self, owners: Iterable[str]) -> dict[str, set[str]]:
        """For each of all the `owners` met, the stocks that its rows could be of, species aside."""
        split = {owner: list(map(untyped, owner.split(_SEPARATOR))) for owner in owners}
        kinds = {(named, species) for named, species, _zone in split.values()}
        passed_over = set(self.passed_over)

        @cache
        def stocks(named: str, zone: str) -> set[str]:
            ways = (
                self._way(named or other, species, zone)
                for other, species in kinds
                if self._named_by_species or other == named
            )
            return {way.stock for way in ways if way.stock and not way.skipped}

        found = {
            owner: stocks("" if self._named_by_species else named, zone)
            for owner, (named, _species, zone) in split.items()
        }
        self.passed_over = passed_over
        return found

    def note_loaded(self, block: Block, rows: Mask) -> None:
        """Remember the species and zones of these rows of the block that was routed last."""
        if self._area is not None:
            self._require_areas_within(block, self._area, rows)
        for code in np.flatnonzero(np.bincount(self._codes[rows])):
            way = self._ways[code]
            for owner, text in (("species", way.species), ("zone", way.zone)):
                if text:
                    self._seen[way.stock, owner].setdefault(likeness(text), text)

    def require_unmixed(self) -> None:
        for (stock, owner), seen in self._seen.items():
            if len(seen) < 2 or (owner == "zone" and self._adding):
                continue
            header, values = self._layout.headers[self._layout.owners[owner]], sorted(seen.values())
            column = header if header.isidentifier() else f'\\"{header}\\"'
            several = N_("several species") if owner == "species" else N_("several zones")
            said = [
                N_(
                    "{file} holds {several} ({values}), which would be added up in stock "
                    '"{stock}". Choose one, as in {where} "{column} = \'{first}\'"; or give each '
                    'its stock, with {route} "{first}={stock}" for each, or with {map} '
                    'stock="{header}", and no {stock_option}.',
                    file=self._file,
                    several=several,
                    values=some_of(values),
                    stock=stock,
                    column=column,
                    first=values[0],
                    header=header,
                    where=Control("where"),
                    route=Control("route"),
                    map=Control("map"),
                    stock_option=Control("stock"),
                )
            ]
            if owner == "zone":
                said.append(
                    N_('If the stock spans them all, pass {map} zone="".', map=Control("map"))
                )
            raise RefusalError(joined(said), "route", values)

    def zones_found(self) -> dict[str, str]:
        """The zone of each stock whose rows all name one zone that is known."""
        return {
            stock: code
            for (stock, owner), seen in self._seen.items()
            if owner == "zone" and len(seen) == 1
            for code in seen.values()
            if code in self._target.zones
        }

    def species_found(self) -> dict[str, str]:
        """The species of each stock whose rows name one that no route gave to it."""
        return {
            stock: name
            for (stock, owner), seen in self._seen.items()
            if owner == "species"
            for name in seen.values()
        }

    def _require_no_zones_as_fleets(self) -> None:
        names = (found.header.partition(", ")[0].partition(" (")[0] for found in self._layout.wide)
        zones = [name for name in names if self._code(name) in self._target.zones]
        if len(zones) > 1:
            raise RefusalError(
                "{file} has a column for each of several zones ({zones}), which would be added up "
                "in one stock. Choose one with {map} catch_t=HEADER, or pass {wide} fleets if the "
                "stock spans them all.",
                "wide",
                ["fleets"],
                file=self._file,
                zones=some_of(zones),
                map=Control("map"),
                wide=Control("wide"),
            )

    def _require_areas_within(self, block: Block, at: int, rows: Mask) -> None:
        """Exports often give the zone under the header of an area."""
        areas, header = block.cells[at], self._layout.headers[at]
        if not (self._target.zone or any(self._target.stock_zones.values())):
            return
        for code, text in enumerate(areas.texts()):
            if (zone := self._code(untyped(text))) not in self._target.zones or text.isdigit():
                continue
            for way in np.unique(self._codes[rows & (areas.codes == code)]):
                stock = self._ways[way].stock
                own = self._target.zone or self._target.stock_zones.get(stock)
                if own and not (self._lies_in(zone, own) or self._lies_in(own, zone)):
                    raise RefusalError(
                        '{file}: {header} "{text}" is a zone, and stock "{stock}" is in zone '
                        '{own}. Pass {map} zone="{header}" to skip the rows of other zones, or '
                        '{map} zone="" to take them all.',
                        "map",
                        [header],
                        "zone",
                        file=self._file,
                        header=header,
                        text=untyped(text),
                        stock=stock,
                        own=own,
                        map=Control("map"),
                    )

    def _way(self, named: str, species: str, zone: str) -> _Way:
        asked, zone = self._target.stock, self._code(zone)
        stock = named if "stock" in self._layout.found else asked or ""
        if self._routes:
            by_stock = "stock" in self._layout.found
            keys = [(named,)] if by_stock else [(species, zone), (species,), (zone,)]
            key = next((key for key in keys if self._routed(key)), None)
            if key is None:
                shown = "/".join(filter(None, keys[0]))
                owners = len(self._layout.owners)
                if not shown or (not by_stock and sum(map(bool, keys[0])) < owners):
                    return _Way("")
                self.passed_over.add(shown)
                return _Way("", OTHER_STOCKS)
            stock = self._routed(key)
            species, zone = ("" if text in key else text for text in (species, zone))
        if stock and asked not in (None, stock):
            self.passed_over.add(stock)
            return _Way(stock, OTHER_STOCKS)
        own = self._target.zone or self._target.stock_zones.get(stock)
        if zone and own:
            if self._lies_in(zone, own):
                zone = own
            elif zone in self._target.zones or re.fullmatch(r"\d+(\.\w+)*", zone):
                self.passed_over.add(N_("zone {zone}", zone=zone))
                return _Way(stock, OTHER_ZONES)
        return _Way(stock, None, species, zone)

    def _routed(self, key: tuple[str, ...]) -> str:
        """A route may name a zone by its code or by its name."""
        for route, stock in self._routes.items():
            if _key(*key) in (route, _key(*route[:-1], self._code(route[-1])), ("/".join(route),)):
                return stock
        return ""

    def _code(self, text: str) -> str:
        return self._zone_codes.get(_zone_key(text), text)

    def _lies_in(self, zone: str | None, own: str) -> bool:
        while zone is not None:
            if zone == own or zone.startswith(own + "."):
                return True
            zone = self._target.zones[zone].parent if zone in self._target.zones else None
        return False


@lru_cache(maxsize=1 << 16)
def _zone_key(text: str) -> str:
    """A zone's code, with or without its zeros and its name; or else its bare name."""
    if code := re.search(r"(?<![\w.])\d+(\.\d+)+(?![\w.])", text):
        return re.sub(r"\b0+(?=\d)", "", code[0])
    return likeness(re.sub(r"(?i) ?\b(подзона|зона|subzone|zone)\b ?", "", text))


def _key(*parts: str) -> tuple[str, ...]:
    return tuple(likeness(clean(part)) for part in parts)
