"use strict";
{
  const { angles, classical, ticks, steps } = JSON.parse(byId("angle-data").textContent);

  const drawFinal = (quantum) => {
    const [top, slot] = [Math.max(...quantum, ...classical), 334 / quantum.length];
    const x = (place) => 56 + slot * (place + 0.5);
    const y = (probability) => 254 - (214 * probability) / top;
    const reached = classical.flatMap((probability, place) => (probability ? [`${x(place)} ${y(probability)}`] : []));
    byId("final-picture").innerHTML = [
      ...[0, top].map((p) => `<path d="M56 ${y(p)}H390" stroke="var(--rule)"/>${label(36, y(p), p.toFixed(2))}`),
      ...ticks.map(([place, vertex]) => label(x(place), 267, vertex)),
      label(223, 288, "vertex number"),
      upright(9, 147, `probability at step ${steps}`),
      ...quantum.map((p, place) => `<rect x="${x(place) - 0.45 * slot}" y="${y(p)}" width="${0.9 * slot}" height="${254 - y(p)}" fill="var(--blue)"/>`),
      `<path d="M${reached.join("L")}" ${DASHED}/>`,
      `<path d="M80 12h26" ${SOLID}/>${label(112, 12, "quantum", "text-anchor:start")}`,
      `<path d="M230 12h26" ${DASHED}/>${label(262, 12, "classical", "text-anchor:start")}`,
    ].join("");
  };

  const show = (notch) => {
    const { degrees, picture, final, deviation } = angles[notch];
    const spread = deviation === null ? "" : ` The standard deviation is <data value="${deviation}">${deviation.toFixed(2)}</data>.`;
    byId("angle-caption").innerHTML = `<strong>θ = ${degrees}°${degrees === 45 ? ", the Hadamard coin" : ""}.</strong>${spread}`;
    byId("angle-slider").setAttribute("aria-valuetext", `${degrees} degrees`);
    byId("angle-picture").setAttribute("href", picture);
    drawFinal(final);
  };

  connect(byId("angle-player"), show, 3);
}
