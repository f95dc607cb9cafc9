#include "backend/internal.h"
#include "backend/opencl/policy.h"
#include "backend/specimen.h"
#include "policy/optimal_case.h"

static struct backend *open_devices(int count)
{
    struct device_info devices[MAX_DEVICES];
    if (backend_devices(devices) == 0) {
        cr_assert_null(getenv("CI"), "CI must have its OpenCL devices");
        cr_skip_test("no OpenCL device");
    }
    return open_backend((struct backend_options){.kind = BACKEND_OPENCL, .device_count = count});
}

/* The worlds from `world` on. */
static void expect_hosts_policy(struct backend *backend, struct scenario *scenario, int delay,
                                int world, uint64_t trials)
{
    struct backend *host = open_backend((struct backend_options){.kind = BACKEND_OPENMP});
    struct optimal_case *one = optimal_case_plan(scenario);
    struct optimal_counts counts[8];
    optimal_case_solve(one, delay, host);
    const double expected = one->facts.expected;
    for (int w = world; w <= scenario->regime_count; w++)
        counts[w] = optimal_case_simulate(one, w, 1001, trials);
    optimal_case_solve(one, delay, backend);
    cr_expect_eq(one->facts.expected, expected);
    for (int w = world; w <= scenario->regime_count; w++)
        assert_same_counts(counts[w], optimal_case_simulate(one, w, 1001, trials));
    optimal_case_free(one);
    backend_close(host);
}

static void check_policies(u32 width)
{
    struct backend *backend = open_devices(0);
    struct device *device = backend->opencl->devices;
    const bool interpreted = strstr(backend_device(backend), "Oclgrind");
    device->width = width ? width : device->width;
    for (int number = interpreted ? 3 : 0; number < (interpreted ? 4 : 10); number++) {
        device->fixed_budget = number % 2 ? 30 : 0;
        expect_hosts_policy(backend, optimal_scenario(number, 6, 1 + number % 3, number % 5),
                            number % 4, 0, interpreted ? 100 : 20011);
        cr_expect_str_eq(backend_name(backend), "opencl");
    }
    cr_expect_eq(device->kernels[KERNEL_EXPECTATION].entries[0] != NULL, device->info.fp64);
    backend_close(backend);
}

Test(opencl, policies_equal_the_hosts)
{
    check_policies(0);
}

Test(opencl, policies_equal_the_hosts_as_built_for_a_gpu)
{
    check_policies(1);
}

/* The second is past llvmpipe's 65,535 rounds. */
Test(opencl, policies_of_many_rows_or_steps_equal_the_hosts_on_two_devices)
{
    struct backend *backend = open_devices(2);
    backend->opencl->devices[0].fixed_budget = backend->opencl->devices[1].fixed_budget = 1e9;
    expect_hosts_policy(backend, optimal_scenario(1, 9, 2, 5), 1, 5, 200003);
    expect_hosts_policy(
        backend,
        scenario_of("{'graph': {'generate': 'grid', 'width': 300, 'height': 1}, 'horizon': 302,"
                    " 'robots': [{'start': '0,0', 'goal': '299,0'}], 'adversaries': {'count': 40},"
                    " 'dynamics': {'stay': 0.5}, 'regimes': {'hunted': {'pursuit': 0.1}}}"),
        302, 0, 99);
    backend_close(backend);
}

Test(opencl, what_a_device_cannot_hold_of_a_policy_is_left_to_the_host)
{
    struct backend *backend = open_devices(0);
    struct device *device = backend->opencl->devices;
    device->info.fp64 = false;
    expect_hosts_policy(backend, optimal_scenario(2, 6, 2, 2), 0, 4, 300);
    cr_expect_str_eq(backend_name(backend), "opencl");
    device->info.fp64 = true;
    device->largest_buffer = 64;
    expect_hosts_policy(backend, optimal_scenario(2, 6, 2, 2), 1, 4, 300);
    cr_expect_str_eq(backend_name(backend), "openmp");
    cr_expect_null(device->kernels[KERNEL_EXPECTATION].entries[0]);
    backend_close(backend);
}

Test(opencl, a_table_that_goes_bad_on_the_device_is_noticed)
{
    struct backend *backend = open_devices(0);
    struct device *device = backend->opencl->devices;
    struct optimal_case *one =
        optimal_case_plan(scenario_of(PATROLLED(", 'support': {'method': 'none'}")));
    optimal_case_solve(one, 0, backend);
    struct optimal_counts counts = optimal_case_simulate(one, 0, 0, 500);
    struct buffer *entries = &device->policy[BUFFER_ENTRIES];
    struct error error;
    ASSERT_OK(buffer_clear(device, entries, entries->size, &error), error);
    struct policy_job job = {&one->input.scenario->world, 1, 0, 500, .costs = &counts.costs,
                             .gains = &counts.gains};
    cr_expect_eq(OPTIMAL_POLICY.simulate(one->solver, &job, NULL, &error), FW_FAILED);
    cr_expect_not_null(strstr(error.message, "differ from the host's"), "%s", error.message);
    cr_expect_eq(job.done, 0);
    tick_counts_free(&counts.costs);
    tick_counts_free(&counts.gains);
    optimal_case_free(one);
    backend_close(backend);
}
