target_sources(forewatch_core PRIVATE pipeline/option_value.c pipeline/settings.c)
target_sources(forewatch_core PRIVATE
  pipeline/assess.c pipeline/evaluate.c pipeline/outcome.c pipeline/peers.c pipeline/pipeline.c
  pipeline/rounds.c)
