#include <math.h>

#include "base/memory.h"
#include "write/report/run/backdrop.h"
#include "write/report/run/frames.h"
#include "write/report/run/run_view.h"

static json_t *drawing_view(const struct graph *drawing)
{
    json_t *points = json_array(), *names = json_array(), *lines = json_array();
    for (int i = 0; i < drawing->node_count; i++) {
        const struct node *point = &drawing->nodes[i];
        points = with_item(points, json_integer(lround(point->x)));
        points = with_item(points, json_integer(lround(point->y)));
        names = with_item(names, point->label ? view_text(point->label) : json_null());
    }
    for (int i = 0; i < drawing->edge_count; i++) {
        lines = with_item(lines, json_integer(drawing->edges[i].u));
        lines = with_item(lines, json_integer(drawing->edges[i].v));
    }
    return json_pack("{so so so}", "points", points, "names", names, "lines", lines);
}

/* The first letter of each action's name. */
static json_t *action_letters(const struct plan *plan, int robot)
{
    char *letters = NEW_ARRAY(char, plan->steps + 1);
    for (int t = 0; letters && t < plan->steps; t++)
        letters[t] = ACTION_NAMES[plan_actions(plan, robot)[t]][0];
    json_t *text = json_string(letters);
    free(letters);
    return text;
}

static json_t *robot_view(const struct outcome *outcome, const struct sketch *sketch,
                          const struct plan *plan, int robot)
{
    const int start = sketch->point_of[outcome->scenario->robots[robot].start];
    json_t *path = json_pack("[i]", start);
    for (int t = 1; t <= plan->steps; t++)
        path = with_item(path, json_integer(sketch->point_of[plan_path(plan, robot)[t]]));
    return json_pack("{si si so so}", "start", start, "goal",
                     sketch->point_of[outcome->scenario->robots[robot].goal], "path", path,
                     "actions", action_letters(plan, robot));
}

/* [robot, step, risk, supporters]. */
static json_t *crossing_view(const struct outcome *outcome, const struct crossings *crossings,
                             const struct crossing *crossing)
{
    json_t *supporters = json_array();
    for (int i = 0; i < crossing->supporter_count; i++)
        supporters = with_item(supporters,
                               json_integer(crossings->supporters[crossing->first_supporter + i]));
    const double risk = forecast_risk(&outcome->forecast, crossing->step, crossing->edge);
    return json_pack("[iioo]", crossing->robot, crossing->step, real_or_null(risk), supporters);
}

json_t *team_view(const struct outcome *outcome, const struct sketch *sketch,
                  const struct plan *plan, const struct crossings *crossings)
{
    json_t *robots = json_array();
    for (int robot = 0; robot < outcome->scenario->robot_count; robot++)
        robots = with_item(robots, robot_view(outcome, sketch, plan, robot));
    json_t *moves = outcome->stage >= STAGE_PLAN ? json_array() : json_null();
    for (int i = 0; i < crossings->count; i++)
        moves = with_item(moves, crossing_view(outcome, crossings, &crossings->items[i]));
    return json_pack("{so so}", "robots", robots, "crossings", moves);
}

json_t *map_view(const struct outcome *outcome, const struct sketch *sketch)
{
    json_t *map = drawing_view(sketch->drawing);
    if (outcome->scenario->graph->image.pixels && sketch->invented == 0)
        map = with_member(map, "backdrop", backdrop_view(outcome->scenario->graph));
    return with_members(
        json_pack("{so so}", "map", map, "risk", frames_view(&outcome->forecast, sketch)),
        team_view(outcome, sketch, &outcome->plan, &outcome->crossings));
}
