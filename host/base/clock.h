/* Elapsed time. */
#ifndef FOREWATCH_BASE_CLOCK_H
#define FOREWATCH_BASE_CLOCK_H

/* Seconds since an arbitrary moment; never goes back. */
double clock_seconds(void);

#endif
