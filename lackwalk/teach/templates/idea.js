"use strict";
{
  const [n, lastStep, weightPerNotch] = [1024, 100, 0.05];

  // The coin of one vertex reflects two amplitudes about (√a, √b), where a and b are their weights.
  const reflect = (one, other, a, b) => {
    const twiceOverlap = (2 * (one * Math.sqrt(a) + other * Math.sqrt(b))) / (a + b);
    return [twiceOverlap * Math.sqrt(a) - one, twiceOverlap * Math.sqrt(b) - other];
  };

  // The exact walk on K(n,n) with one mark, in its invariant subspace. An amplitude is named for the
  // ends of its arcs: m is the mark, x the other vertices of X, and y those of Y, which have no loops.
  const walkWith = (weight) => {
    const [stay, move] = [weight, n].map((share) => Math.sqrt(share / (n + weight)));
    const [one, others] = [1, n - 1].map((vertices) => Math.sqrt(vertices / (2 * n)));
    let [mm, my, xx, xy, ym, yx] = [one * stay, one * move, others * stay, others * move, one, others];
    const states = [];
    for (let step = 0; step <= lastStep; step++) {
      // The signs of the three directions are chosen so that the picture turns upwards.
      states.push({ success: mm ** 2 + my ** 2, rest: (xy + yx) / Math.SQRT2, edges: (my - ym) / Math.SQRT2, loop: -mm });
      [mm, my] = reflect(-mm, -my, weight, n);
      [xx, xy] = reflect(xx, xy, weight, n);
      [ym, yx] = reflect(ym, yx, 1, n - 1);
      [my, ym, xy, yx] = [ym, my, yx, xy];
    }
    return states;
  };

  const peakOf = (states) => {
    const falls = states.findIndex((state, step) => step > 5 && states[step + 2]?.success < state.success - 1e-12);
    const rising = states.slice(0, falls < 0 ? undefined : falls + 2).map((state) => state.success);
    const success = Math.max(...rising);
    return { success, step: rising.findIndex((value) => value > success - 1e-12) };
  };

  const loopless = walkWith(0);
  let states = loopless;
  const line = (points) => `M${points.map((point) => point.join(" ")).join("L")}`;
  const number = (value) => `<data value="${value}">${value.toFixed(3)}</data>`;

  const drawCurves = (weight) => {
    const picture = byId("weight-picture");
    const [width, height] = isPrinting ? [PRINTED_WIDTH, 220] : [picture.clientWidth, picture.clientHeight];
    picture.setAttribute("viewBox", `0 0 ${width} ${height}`);
    const x = (step) => 52 + ((width - 68) * step) / lastStep;
    const y = (probability) => height - 42 - (height - 74) * probability;
    const curve = (id, of, pen) => {
      const values = of.map((state) => state.success);
      return `<path id="${id}" data-values="${values}" d="${line(values.map((value, step) => [x(step), y(value)]))}" ${pen}/>`;
    };
    const peak = peakOf(states);
    picture.innerHTML = [
      ...[0, 0.5, 1].map((p) => `<path d="M52 ${y(p)}H${x(lastStep)}" stroke="var(--rule)"/>${label(36, y(p), p)}`),
      ...[0, 25, 50, 75, 100].map((step) => label(x(step), height - 28, step)),
      label(x(lastStep / 2), height - 10, "step"),
      upright(9, y(0.5), "success probability"),
      `<path d="M56 12h26" ${SOLID}/>${label(88, 12, `weight ${weight.toFixed(2)}`, "text-anchor:start")}`,
      `<path d="M196 12h26" ${DASHED}/>${label(228, 12, "no loops", "text-anchor:start")}`,
      curve("loopless-curve", loopless, DASHED),
      curve("weighted-curve", states, SOLID),
      `<circle cx="${x(peak.step)}" cy="${y(peak.success)}" r="6" fill="var(--orange)" stroke="#000"/>`,
    ].join("");
  };

  // The rest points to the right, the loop upwards, and the edges into the page.
  const onPage = ({ rest = 0, edges = 0, loop = 0 }) => [175 + 165 * rest + 95 * edges, 220 - 70 * edges - 180 * loop];

  const showStep = (step) => {
    const axes = [["rest", "the rest", 0, 18], ["edges", "mark’s edges", -28, -12], ["loop", "mark’s loop", 0, -16]];
    const [origin, tip] = [onPage({}), onPage(states[step])];
    const floor = onPage({ ...states[step], loop: 0 });
    byId("rotation-picture").innerHTML = [
      ...axes.map(([axis, name, across, down]) => {
        const [x, y] = onPage({ [axis]: 1 });
        return `<path d="${line([origin, [x, y]])}" stroke="#555"/>${label(x + across, y + down, name)}`;
      }),
      `<path d="${line(loopless.slice(0, peakOf(loopless).step + 1).map(onPage))}" ${DASHED}/>`,
      `<path d="M130 288h26" ${DASHED}/>${label(162, 288, "with no loops", "text-anchor:start")}`,
      ...states.slice(0, Math.max(step, peakOf(states).step) + 1).map((state, at) => {
        const [x, y] = onPage(state);
        return `<circle cx="${x}" cy="${y}" r="2.2" fill="var(--blue)" opacity="${at <= step ? 1 : 0.3}"/>`;
      }),
      `<path d="${line([origin, floor, tip])}" fill="none" stroke="#999" stroke-dasharray="2 3"/>`,
      `<path d="${line([origin, tip])}" ${SOLID}/>`,
      `<circle cx="${tip[0]}" cy="${tip[1]}" r="6" fill="var(--orange)" stroke="#000"/>`,
    ].join("");
    const { rest, edges, loop, success } = states[step];
    byId("rotation-caption").innerHTML =
      `<strong>Step ${step}: success ${number(success)}.</strong> The rest holds ${number(rest ** 2)} of the probability, ` +
      `the mark’s edges ${number(edges ** 2)}, and its loop ${number(loop ** 2)}.`;
  };

  const showWeight = (notch) => {
    const weight = notch * weightPerNotch;
    states = walkWith(weight);
    const [peak, plain] = [peakOf(states), peakOf(loopless)];
    byId("weight-caption").innerHTML =
      `<strong>With weight ${weight.toFixed(2)}, the peak is ${number(peak.success)} at step ${peak.step}.</strong> ` +
      `With no loops, it is ${number(plain.success)} at step ${plain.step}.`;
    byId("weight").setAttribute("aria-valuetext", weight.toFixed(2));
    drawCurves(weight);
    showStep(Number(byId("rotation-step").value));
  };

  byId("rotation-step").value = 25;
  connect(byId("rotation-player"), showStep, 10, 71);
  connect(byId("weight-player"), showWeight, 5, 10);
}
