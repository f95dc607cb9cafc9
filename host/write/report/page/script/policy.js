// A reacting team: its cost beside the fixed plan's, and one of its trials on the map.

const FIXED_STYLE = {
    colour: MUTED,
    shape: 'circle',
    hollow: true
};
const POLICY_STYLE = {
    colour: BLUE,
    shape: 'circle'
};
const UNSEEN_STYLE = {
    colour: VERMILION,
    shape: 'diamond',
    hollow: true,
    radius: 6
};
const REPORTED_STYLE = {
    colour: ORANGE,
    shape: 'diamond',
    radius: 4
};
const HIT_RING = {
    fill: 'none',
    stroke: VERMILION,
    'stroke-width': 3
};

function drawGains({policy, confidence}) {
    const estimates = policy.worlds.map(({gain}) => [gain.value, ...gain.interval]);
    return drawIntervals({
        width: HALF_WIDTH,
        leastHeight: 300,
        names: policy.worlds.map(world => world.name),
        series: [{label: 'Gain', style: POLICY_STYLE, estimates}],
        reference: {value: 0, label: 'The fixed plan'},
        xTitle: `Cost saved, with ${formatPercent(confidence)} intervals`,
    });
}

// [cost, P(more than that)] for each cost of the fixed plan's trials.
function fixedExceedance(plan, world) {
    let above = world.trials;
    return costBars(plan, world, Infinity)
        .filter(bar => bar.count > 0)
        .map(({cost, count}) => [cost, (above -= count) / world.trials]);
}

function drawExceedance(run, world, scale) {
    const curves = [
        {
            label: 'Fixed plan',
            style: FIXED_STYLE,
            points: fixedExceedance(run.plan, run.worlds[world])
        },
        {label: 'Policy', style: POLICY_STYLE, points: pairs(run.policy.worlds[world].exceedance)},
    ].map(curve => ({...curve, line: {stroke: curve.style.colour, 'stroke-width': 2}}));
    const points = curves.flatMap(curve => curve.points);
    const [least] = extent([1, ...points.map(([, share]) => share || null)]);
    const {canvas, plot} = createChart({
        width: HALF_WIDTH,
        height: 300,
        description: 'The chance that the cost exceeds each value',
        legend: curves.map(({label, line}) => ({label, key: lineKey(line)})),
        xScale: linearScale(extent(points.map(([cost]) => cost)), {count: 8}),
        yScale: scale === 'log' ? logScale(least) : linearScale([0, 1], {margin: 0}),
        xTitle: 'Realised team cost',
        yTitle: 'Share of trials that cost more',
    });
    for (const {points, line} of curves) {
        const steps =
            points.map(([cost, share]) => `H${round(plot.x(cost))}V${round(plot.y(share))}`);
        draw(plot.layer, 'path',
             {d: `M${plot.left} ${round(plot.y(1))}${steps.join('')}`, fill: 'none', ...line});
    }
    return canvas;
}

class TrialTeam extends Team {
    constructor(trial, names) {
        super(trial, names);
        this.hits = new Set(trial.hits.map(String));
    }

    isHit(robot, step) {
        return this.hits.has(`${robot},${step}`);
    }

    describe(robot, step) {
        const description = super.describe(robot, step);
        const {kind, crossing} = this.activity(robot, step);
        if (!crossing)
            return description;
        const cover = kind === 'covered' ? 'covered' : 'no cover';
        return {...description, note: `${cover}, ${this.isHit(robot, step) ? 'HIT' : 'not hit'}`};
    }
}

// The adversaries themselves take the place of the forecast.
class TrialMap extends GraphMap {
    constructor(run, risk, trial) {
        super(run.map, risk, Object.assign(new TrialTeam(trial, run.map.names), {trial}));
        this.canvas.setAttribute('aria-label', 'Map of one trial');
    }

    show(step) {
        this.step = step;
        const {trial} = this.team;
        const plain = {fill: 'none', stroke: RULE, 'stroke-width': this.isDense ? 0.5 : 1.5};
        draw(this.clear('edges'), 'path', {d: this.segments.join(''), ...plain});
        const layer = this.clear('values');
        const middle = ends => between(...ends.map(point => this.places[point]), 0.5);
        for (const [places, style, what] of [[trial.adversaries, UNSEEN_STYLE, 'Adversary'],
                                             [trial.seen, REPORTED_STYLE, 'Report of adversary']])
            pairs(places[step] ?? []).forEach((ends, j) => {
                if (ends[0] >= 0)
                    addTooltip(drawMarker(layer, middle(ends), style), `${what} ${j}`);
            });
        const ring = (parent, [cx, cy], r = 7) =>
            draw(parent, 'circle', {class: 'hit', cx, cy, r, ...HIT_RING});
        for (const {robot, from, to} of this.team.crossingsAt(step))
            if (this.team.isHit(robot, step))
                ring(layer, middle([from, to]), 12);
        drawTeam(this);
        const legend = this.clear('legend');
        const box = {left: 12, top: this.viewport.height + 10, width: MAP_WIDTH - 24};
        drawLegend(legend,
                   [
                       {label: 'Adversary', key: markerKey(UNSEEN_STYLE)},
                       {label: 'Reported to the team at this step', key: markerKey(REPORTED_STYLE)},
                       {label: 'Hit', key: ring},
                   ],
                   box);
        drawLegend(legend, teamLegend(this), {...box, top: box.top + 28});
    }
}

function describeTrialStep(trial, step, delay) {
    const seen = pairs(trial.seen[step] ?? []).filter(([point]) => point >= 0).length;
    const costs = `Costs ${formatCost(trial.cost)}, against ${formatCost(trial.fixedCost)} ` +
        'under the fixed plan.';
    if (step >= trial.seen.length)
        return `${costs} All robots have arrived.`;
    const news = seen ?
        `learns where ${seen} adversar${seen > 1 ? 'ies' : 'y'} stood at t = ${step - delay}` :
        'sees nobody';
    return `${costs} The team ${news}${trial.replans.includes(step) ? ', and replans' : ''}.`;
}

function showTrial(figure, run, risk) {
    const {trials, delay} = run.policy;
    const world = figure.addMenu('World', trials.map(trial => trial.name));
    const player = new Player('trial-');
    const list = document.getElementById('trial-roster');
    let [trial, map, showRoster, buttons] = [];
    const showStep = step => {
        map.show(step);
        showRoster(step);
        document.getElementById('trial-news').textContent = describeTrialStep(trial, step, delay);
    };
    figure.show(() => {
        trial = trials[world.selectedIndex];
        map = new TrialMap(run, risk, trial);
        map.showRoutes(trial.robots.length > MAX_ROUTES_AT_FIRST ? [] : range(trial.robots.length));
        list.replaceChildren();
        showRoster = createRoster(list, map.team);
        buttons?.forEach(button => button.remove());
        const before = figure.tools.children.length;
        addGestures(figure, map.canvas, map.viewport, () => map.layOut());
        buttons = [...figure.tools.children].slice(before);
        showStep(player.step);
        return map.canvas;
    });
    player.follow(showStep);
}

function showPolicy(run, risk) {
    withFigure('gains', figure => figure.show(() => drawGains(run)));
    withFigure('exceedance', figure => {
        const world = figure.addMenu('World', run.worlds.map(({name}) => name));
        const scale = figure.addMenu('Scale', ['linear', 'log']);
        figure.show(() => drawExceedance(run, world.selectedIndex, scale.value));
    });
    withFigure('trial', figure => showTrial(figure, run, risk));
}
