"""Three made-up countries, each with a PyPSA network of its own. A border is a bus that two of them have."""

import numpy
import pandas
import pypsa

HOURS = pandas.date_range("2030-01-01", periods=168, freq="h")
BORDERS = {
    "Flensburg": ("Denmark", "Germany"),
    "NordLink": ("Germany", "Norway"),
    "Skagerrak": ("Norway", "Denmark"),
}
# The peak load, the cost of gas, and by how many hours the wind comes early.
COUNTRIES = {"Denmark": (500, 80, 0), "Germany": (2000, 65, 5), "Norway": (900, 95, 11)}


def borders_of(country: str) -> list[str]:
    return [border for border, sides in BORDERS.items() if country in sides]


def network_of(country: str) -> pypsa.Network:
    peak, gas_cost, shift = COUNTRIES[country]
    hours = numpy.arange(len(HOURS))
    load = peak * (0.8 + 0.2 * numpy.sin((hours - 8) * numpy.pi / 12))
    wind = 0.45 + 0.4 * numpy.sin((hours + shift) * numpy.pi / 19)
    network = pypsa.Network()
    network.set_snapshots(HOURS)
    network.add("Bus", country)
    network.add("Load", "load", bus=country, p_set=load)
    network.add("Generator", "gas", bus=country, p_nom=peak, marginal_cost=gas_cost)
    network.add("Generator", "wind", bus=country, p_nom_extendable=True, p_max_pu=wind, capital_cost=3900)
    if country == "Norway":
        lakes = {"p_nom": 600, "max_hours": 8, "efficiency_store": 0.85, "cyclic_state_of_charge": True}
        network.add("StorageUnit", "lakes", bus=country, **lakes)
    for border in borders_of(country):
        network.add("Bus", border)
        network.add("Link", f"to {border}", bus0=country, bus1=border, p_nom=300, p_min_pu=-1)
    return network
