forewatch_suite(report report/template_test.c report/map_test.c report/study_test.c)
