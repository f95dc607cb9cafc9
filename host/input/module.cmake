target_sources(forewatch_core PRIVATE input/decode.c input/field.c input/json_text.c input/number.c)
