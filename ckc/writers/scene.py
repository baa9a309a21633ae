"""What both kinds of map draw: places, trips and colours, laid out so that the date line splits no region."""

import json
from importlib.resources import files

import numpy as np

from ckc.arrays import Floats, Ints
from ckc.errors import InputError
from ckc.problem import Problem
from ckc.writers.plan import Plan

INK, FAINT, ACCENT, ALERT = "#1f2933", "#6b7785", "#2563a8", "#d7191c"
LAND, WATER = "#f6f5f1", "#dfe8ee"
# No red, which marks the longest trip.
PALETTE = (
    *("#2b6cb0", "#e8871e", "#2f9e55", "#8e5bb5", "#17a2b8", "#a3672f"),
    *("#e066a6", "#8a9a1b", "#34427a", "#d9b310", "#0f6b5c", "#6fa8dc"),
)

_MOST_SPOKES = 4000
_MOST_CONTRASTED = 5000  # centers; choosing colours takes time in their square
_LEAST_LAND_SPAN = 20  # degrees; in a closer view the bundled coastline is too coarse
_DEGREES_A_STEP = 3


def require_coordinates(problem: Problem) -> tuple[Floats, Floats]:
    """Where the clients and the sites are."""
    if problem.clients.xy is None:
        cure = "Give a table of places with x and y, or lat and lon; distances can come with --distances."
        raise InputError(f"the clients have no coordinates. {cure}")
    if problem.sites.xy is None:
        raise InputError("the sites have no coordinates. Give them in a table, with --sites.")
    if problem.clients.geographic != problem.sites.geographic:
        raise InputError("the clients and the sites differ in kind of coordinates. Give both the same kind.")
    return problem.clients.xy[:, :2], problem.sites.xy[:, :2]


def turned(points: Floats, west: float) -> Floats:
    """The same places, with longitudes from ``west`` to a full turn east of it."""
    x = points[:, 0]
    return np.column_stack(
        [np.where((x < west) | (x > west + 360), (x - west) % 360 + west, x), points[:, 1]]
    )


class Scene:
    """A plan, placed. On the globe x is the longitude, which may pass 180, and y the latitude."""

    def __init__(self, plan: Plan) -> None:
        clients, sites = require_coordinates(plan.problem)
        self.plan, self.geographic = plan, plan.problem.clients.geographic
        self.closed_sites = np.arange(0)
        if not plan.problem.sites_are_clients:
            self.closed_sites = np.setdiff1d(np.arange(len(sites)), plan.sites)
        if self.geographic:
            self.west = _west_edge(np.concatenate([clients[:, 0], sites[:, 0]]))
            clients, sites = turned(clients, self.west), turned(sites, self.west)
        self.clients, self.sites, self.centers = clients, sites, sites[plan.sites]
        self.shade = _contrasting(self.centers)  # each center's position in the palette
        everything = np.concatenate([clients, sites])
        self.low, self.high = everything.min(axis=0), everything.max(axis=0)

    def colours(self, centers: Ints) -> list[str]:
        return [PALETTE[shade] for shade in self.shade[centers]]

    def dot_sizes(self, clients: Ints) -> Floats:
        """Diameters in points: smaller among many, and larger for a larger demand."""
        demand = self.plan.problem.amounts.demand
        usual = np.clip(110 / np.sqrt(len(self.clients)), 1.0, 6.5)
        if demand.min() == demand.max():
            return np.full(len(clients), usual)
        return usual * np.clip(np.sqrt(demand[clients] / demand.mean()), 0.65, 2.6)

    def spokes(self) -> tuple[list[Floats], list[str]]:
        """A line from each client to its center, and its colour; none if they would hide the map."""
        lines, colours = [], []
        for client in self.plan.served if len(self.plan.served) <= _MOST_SPOKES else ():
            pieces = self.trip(client)
            lines += pieces
            colours += [PALETTE[self.shade[self.plan.center_of[client]]]] * len(pieces)
        return lines, colours

    def trip(self, client: int) -> list[Floats]:
        """The line from a client to its center. One that leaves the map's side comes back on the other."""
        start, end = self.clients[client], self.centers[self.plan.center_of[client]]
        if not self.geographic:
            return [np.array([start, end])]
        line = _great_circle(start, end)
        turns = round((end[0] - line[-1, 0]) / 360)
        return [line, line + np.array([360 * turns, 0])] if turns else [line]

    def coasts(self) -> list[tuple[Floats, str]]:
        """Outlines of land and then of inland seas, each with its colour, if the view is wide enough."""
        if not self.geographic or (self.high - self.low).max() < _LEAST_LAND_SPAN:
            return []
        outlines = json.loads(files("ckc.writers").joinpath("assets/land.json").read_text(encoding="utf-8"))
        return [
            (np.reshape(ring, (-1, 2)) + np.array([turn, 0]), colour)
            for kind, colour in (("land", LAND), ("water", WATER))
            for ring in outlines[kind]
            for turn in (-360, 0, 360)
        ]


def _west_edge(longitudes: Floats) -> float:
    """Where to cut the globe: at the date line, unless another meridian has clearly more empty room."""
    ordered = np.unique((longitudes + 180) % 360 - 180)
    gaps = np.diff(ordered, append=ordered[0] + 360)
    widest = int(np.argmax(gaps))
    return -180.0 if gaps[widest] < gaps[-1] + 40 else float(ordered[widest] + gaps[widest] / 2)


def _great_circle(start: Floats, end: Floats) -> Floats:
    """Points along the shortest way, with longitudes that run on from the start's without a jump."""
    if np.abs(end - start).max() <= _DEGREES_A_STEP:
        return np.array([start, end])
    lon, lat = np.radians([start, end]).T
    a, b = np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
    steps = 2 * int(np.degrees(np.arccos(np.clip(a @ b, -1, 1))) / _DEGREES_A_STEP / 2) + 4
    x, y, z = np.linspace(a, b, steps).T  # the chord, seen from the centre of the globe
    line = np.degrees(np.column_stack([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))]))
    line[0], line[-1] = start, end
    line[:, 0] = np.unwrap(line[:, 0], period=360)
    return line


def _contrasting(centers: Floats) -> Ints:
    """Give each center in turn the colour whose nearest use so far is farthest away."""
    shade = np.arange(len(centers)) % len(PALETTE)
    if len(centers) <= _MOST_CONTRASTED:
        nearest_use = np.full((len(PALETTE), len(centers)), np.inf)
        for number, point in enumerate(centers):
            chosen = shade[number] = np.argmax(nearest_use[:, number])
            nearest_use[chosen] = np.minimum(nearest_use[chosen], np.hypot(*(centers - point).T))
    return shade
