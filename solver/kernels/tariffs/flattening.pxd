from solver.kernels cimport corridor, native
from solver.kernels.sequential cimport sequential
from solver.kernels.tariffs cimport costs

cpdef tuple solve(costs.IntervalCosts model, corridor.Corridor bounds, double end_value)
