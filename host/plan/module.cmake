target_sources(forewatch_core PRIVATE plan/ledger.c plan/plan.c)
target_sources(forewatch_core PRIVATE
  plan/brancher.c plan/budget.c plan/compass.c plan/groups.c plan/guide.c plan/heap.c
  plan/improver.c plan/joint.c plan/market.c plan/offers.c plan/pair.c plan/picker.c plan/planner.c
  plan/problem.c plan/proof.c plan/replanner.c plan/search.c plan/solo.c plan/solver.c plan/split.c
  plan/states.c plan/step.c plan/successors.c plan/tally.c plan/tree.c plan/trellis.c plan/tuner.c)
