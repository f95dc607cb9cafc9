/* Step t of many forecasts at once. Their edges are numbered in one row, so that Theta is block
 * diagonal, and a work-item takes one edge. At t = 0, `next` already holds q(0). */
__kernel void forecast_step(__global const double *stay, __global const double *inflow,
                            __global const u32 *first, __global const u32 *from,
                            __global const struct risk_column *columns, __global double *risk,
                            __global const double *q, __global double *next, u32 edges, u32 t)
{
    const u32 edge = get_global_id(0);
    if (edge >= edges || t > columns[edge].horizon)
        return;
    const struct theta theta = {stay, inflow, first, from};
    if (t > 0)
        forecast_advance(theta, edge, q, next);
    __global double *cell = risk + columns[edge].offset + (u64)t * columns[edge].stride;
    *cell = forecast_fold(*cell, edge, next);
}
