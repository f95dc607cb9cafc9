/* The expectation step of backward induction (host/backend/policy.h), breadth first. Eight rows go
 * together, as a cell. A work-item takes `span` cells. */
#pragma OPENCL EXTENSION cl_khr_fp64 : enable
#pragma OPENCL FP_CONTRACT OFF

/* From `row_count` rows of `width` values to `count` cells, or back. */
__kernel void expectation_transpose(__global double *restrict rows, __global double *restrict cells,
                                    u32 width, u32 row_count, u32 count, u32 span, u32 back)
{
    const u32 begin = get_global_id(0) * span, end = min(begin + span, count);
    for (u32 cell = begin; cell < end; cell++) {
        UNROLL
        for (u32 lane = 0; lane < 8; lane++) {
            const u32 row = cell / width * 8 + lane;
            __global double *value = rows + (u64)row * width + cell % width;
            if (!back)
                cells[(u64)cell * 8 + lane] = row < row_count ? *value : 0;
            else if (row < row_count)
                *value = cells[(u64)cell * 8 + lane];
        }
    }
}

/* The product with Theta along one more axis. A cell is numbered by its block of rows, by the
 * multiset of the adversaries that are done, and by that of the rest. For each multiset of those
 * that are done after this, `done` has its lowest edge, its rank without that edge, and how many
 * multisets of the rest still matter. `joined` is as in struct multisets. */
__kernel void
expectation_multiply(__global const double8 *restrict in, __global double8 *restrict out,
                     __global const double *restrict chance, __global const u32 *restrict first,
                     __global const u32 *restrict to, __global const u32 *restrict joined,
                     u32 first_joined, __global const u32 *restrict done, u32 first_done,
                     u32 done_in, u32 rest_in, u32 done_out, u32 rest_out, u32 count, u32 span)
{
    const u32 begin = get_global_id(0) * span, end = min(begin + span, count);
    for (u32 cell = begin; cell < end; cell++) {
        const u32 rest = cell % rest_out, block = cell / rest_out / done_out;
        __global const u32 *split = done + 3 * (first_done + cell / rest_out % done_out);
        if (rest >= split[2])
            continue;
        __global const double8 *source = in + (block * done_in + split[1]) * rest_in;
        double8 sum = 0;
/* Intel's CPU compiler would add these up in another order, and so change the last bits. */
#pragma clang loop vectorize(disable)
        for (u32 i = first[split[0]]; i < first[split[0] + 1]; i++)
            sum += chance[i] * source[joined[first_joined + to[i] * rest_out + rest]];
        out[cell] = sum;
    }
}
