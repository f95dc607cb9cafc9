forewatch_suite(input input/decode.c input/edge_list.c input/formats.c input/generate.c
                input/helpers.c input/layout.c input/plan.c input/regimes.c input/scenario.c)
