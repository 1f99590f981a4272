"""Voltage angles along an owner's own lines.

Kirchhoff's voltage law holds round a loop of several owners only if they agree on the angle at each border. An owner's
angles are those of one bus of each connected part, less the drops along a spanning tree. Its own loops already hold."""

from dataclasses import dataclass
from typing import Any

Branch = tuple[str, str]  # its kind and its name


@dataclass
class Angle:
    """That of the root, plus each branch's flow times a factor."""

    root: str
    factors: dict[Branch, float]


def _neighbours(network: Any) -> dict[str, list[tuple[str, Branch, float]]]:
    network.calculate_dependent_values()
    neighbours: dict[str, list[tuple[str, Branch, float]]] = {}
    for kind in ("Line", "Transformer"):
        for name, branch in network.components[kind].static.iterrows():
            if branch.active:
                is_direct = network.buses.at[branch.bus0, "carrier"] == "DC"
                impedance = branch.r_pu_eff if is_direct else branch.x_pu_eff
                neighbours.setdefault(branch.bus0, []).append((branch.bus1, (kind, name), -impedance))
                neighbours.setdefault(branch.bus1, []).append((branch.bus0, (kind, name), impedance))
    return neighbours


def find_angles(network: Any, borders: list[str]) -> dict[str, Angle]:
    """Of each bus that lines connect to a border."""
    neighbours = _neighbours(network)
    angles: dict[str, Angle] = {}
    for root in borders:
        if root in angles or root not in neighbours:
            continue
        angles[root] = Angle(root, {})
        reached = [root]
        for bus in reached:  # which grows
            for other, branch, factor in neighbours[bus]:
                if other not in angles:
                    angles[other] = Angle(root, {**angles[bus].factors, branch: factor})
                    reached.append(other)
    return angles
