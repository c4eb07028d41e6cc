"""Give packingsolver a job from standard input, and print its plan. A Python that has that package runs this file."""

import json
import sys

import packingsolver.onedimensional as solver

job = json.load(sys.stdin)
builder = solver.InstanceBuilder()
builder.set_objective(solver.Objective.VariableSizedBinPacking)
for length, price, available in job["stock"]:
    builder.add_bin_type(length, cost=price or 0.001, copies=available)  # it refuses a cost of 0
for length, count in job["parts"]:
    builder.add_item_type(length, copies=count)
parameters = solver.OptimizeParameters()
parameters.time_limit, parameters.verbosity_level = job["seconds"], 0
output = solver.optimize(builder.build(), parameters)
bins = map(output.solution.bin, range(output.solution.number_of_different_bins()))
cuts = [[each.bin_type_id, each.copies, [item.item_type_id for item in each.items]] for each in bins]
json.dump({"cuts": cuts, "optimal": output.is_proven_optimal()}, sys.stdout)
