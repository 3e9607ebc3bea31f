"""Writes network.nc, a small stochastic network in the layout of PyPSA's export_to_netcdf. Needs netCDF4."""

import pathlib

import netCDF4
import numpy as np

file = netCDF4.Dataset(pathlib.Path(__file__).with_suffix(".nc"), "w")
file.network_srid = 4326


def add(name, axes, values, kind="f8", **attributes):
    values = np.array(values, dtype=object if kind is str else kind)
    if axes == [name]:
        file.createDimension(name, len(values))
    file.createVariable(name, kind, axes, zlib=kind is not str).setncatts(attributes)
    file[name][:] = values


def index(name, values, kind=str):
    add(name, [name], values, kind)


index("snapshots", [0, 1], "i8")
add("snapshots_snapshot", ["snapshots"], [0, 12], "i4", units="hours since 2030-01-01 00:00:00")
add("snapshots_objective", ["snapshots"], [4380, 4380], "i2")
index("scenario", ["calm", "windy"])
add("scenario_weight", ["scenario"], [0.25, 0.75])

index("buses_i", ["Århus", "B"])
index("lines_i", ["AB"])
add("lines_bus0", ["scenario", "lines_i"], [["Århus"]] * 2, str)
add("lines_bus1", ["scenario", "lines_i"], [["B"]] * 2, str)
add("lines_x", ["scenario", "lines_i"], [[0.001]] * 2)
add("lines_s_nom", ["scenario", "lines_i"], [[150]] * 2, "f4")

index("generators_i", ["wind", "gas", "old"])
add("generators_bus", ["scenario", "generators_i"], [["Århus", "B", "B"]] * 2, str)
add("generators_p_nom", ["scenario", "generators_i"], [[200, 400, 400]] * 2)
add("generators_marginal_cost", ["scenario", "generators_i"], [[2, 0, 0], [1, 0, 0]])
add("generators_active", ["scenario", "generators_i"], [[1, 1, 0]] * 2, "i1", dtype="bool")
index("generators_t_p_max_pu_i", ["wind"])
add("generators_t_p_max_pu", ["snapshots", "scenario", "generators_t_p_max_pu_i"], [[[0], [0.5]], [[0.25], [1]]])
index("breakpoint", [0, 1, 2], "i8")
index("generators_pw_marginal_cost_i", ["gas"])
index("generators_pw_marginal_cost_attr_i", ["marginal_cost", "p_pu"])
axes = ["breakpoint", "generators_pw_marginal_cost_i", "generators_pw_marginal_cost_attr_i"]
add("generators_pw_marginal_cost", axes, [[[0, 0]], [[40, 0.5]], [[60, 1]]])

index("loads_i", ["town"])
add("loads_bus", ["scenario", "loads_i"], [["B"]] * 2, str)
add("loads_p_set", ["scenario", "loads_i"], [[300]] * 2)
file.close()
