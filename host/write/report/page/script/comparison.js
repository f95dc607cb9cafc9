// The page of a comparison.

const estimateOf = ({value, interval}) => [value, ...interval];

function drawCandidates(figure, world, label, options) {
    const canvas = drawIntervals({
        // Drawn to fit a phone, since scaling down would leave the text too small.
        width: clamp(figure.holder.clientWidth, 300, HALF_WIDTH),
        leastHeight: 240,
        names: world.rows.map(({number, name}) => `${number} ${name}`),
        ...options,
    });
    canvas.setAttribute('aria-label', label);
    return canvas;
}

function drawDifferences(figure, world, {confidence}) {
    return drawCandidates(figure, world, 'Each candidate less the best, with intervals', {
        series: [{
            label: 'difference',
            style: SERIES_STYLES[0],
            estimates: world.rows.map(row => estimateOf(row.difference)),
        }],
        reference: {value: 0, label: 'the best'},
        xTitle: `Cost, with ${formatPercent(confidence)} intervals`,
    });
}

function drawCosts(figure, world, {confidence, level}) {
    return drawCandidates(figure, world, 'Cost of each candidate, with intervals', {
        series: [
            {
                label: J_REAL,
                style: SERIES_STYLES[0],
                estimates: world.rows.map(row => [row.j_real, ...row.interval]),
            },
            {
                label: `CVaR ${formatPercent(level)}`,
                style: {colour: VERMILION, shape: 'diamond'},
                estimates: world.rows.map(row => estimateOf(row.tail)),
            },
        ],
        reference: {value: world.rows[world.best.number].j_real, label: 'best mean'},
        xTitle: `Cost, with ${formatPercent(confidence)} intervals`,
    });
}

function showComparison(plots) {
    const show = drawWorld => figure => {
        const menu = figure.addMenu('World', plots.worlds.map(({world}) => world));
        figure.show(() => drawWorld(figure, plots.worlds[menu.selectedIndex], plots));
    };
    withFigure('differences', show(drawDifferences));
    withFigure('costs', show(drawCosts));
}

showComparison(JSON.parse(document.getElementById('data').textContent));
