/* The threads of one process, which take cases through the pipeline. Forecasts and trials go to the
 * back end in batches, and plans are made one by one, so that a slow one holds up no other case.
 * The functions here are for the thread that started the crew. */
#ifndef FOREWATCH_STUDY_CREW_H
#define FOREWATCH_STUDY_CREW_H

#include "study/record.h"

/* What a crew tells the dispatcher. In a message, the cases that are handed back follow, and then
 * the records of those that were finished. */
struct crew_report {
    fw_status status;
    bool is_last;
    uint32_t wanted, returned; /* cases */
    struct error error;        /* if all is well: why a case was invalid, or "" */
};

struct crew;

/* `backend` gives the number of threads, and they share it if it is OpenCL. Destroy the crew also
 * after a failure. */
fw_status crew_start(const struct study *study, const struct record_format *format,
                     struct backend *backend, int ranks, struct crew **crew, struct error *error);
void crew_destroy(struct crew *crew);

/* Takes an array of uint32_t. */
void crew_give(struct crew *crew, const struct bytes *cases);

/* Waits at most so long. True if a report is due: time has passed, or work is running out. */
bool crew_wait(struct crew *crew, double seconds);

/* Replaces the message, which must already have room for a struct crew_report. */
void crew_report(struct crew *crew, struct bytes *message);

/* Makes the next report carry a failure. */
void crew_fail(struct crew *crew, fw_status status, const struct error *error);

/* Ends the threads promptly, dropping unfinished cases. The next report is the last. */
void crew_stop(struct crew *crew);

#endif
