/* A work-item takes one tile of a table's trials, from trial `origin` on. */
__kernel __attribute__((vec_type_hint(lanes))) void
simulate_table(__global const u32 *restrict words, __global const u32 *restrict table_words,
               __global const u32 *restrict entries, __global lanes *restrict scratch,
               __global lanes *restrict results, u64 seed, u64 origin, u64 first, u64 end,
               u32 teams, u32 first_step, u32 end_step)
{
    __global const struct program *program = TABLE(struct program, words, 0);
    __global const struct table *table = TABLE(struct table, table_words, 0);
    const u32 item = get_global_id(0), stride = get_global_size(0) * SLOTS;
    const u32 rows = WIDTH == 1 ? 1 : program->rows + table_rows(table);
    const struct places places = {scratch + (u64)item * rows * SLOTS, WIDTH == 1 ? stride : SLOTS};
    const struct places out = {results + item * SLOTS, stride};
    const struct table_segment segment = {teams, first_step, end_step};
    const struct tile tile = tile_at(seed, origin + (u64)item * TILE, first, end);
    table_walk(program, table, entries, &tile, segment, places, out);
}
