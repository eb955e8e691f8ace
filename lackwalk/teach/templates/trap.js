"use strict";
{
  const { state, curve } = JSON.parse(byId("trap-data").textContent);
  if (byId("trap-picture")) drawArcs(byId("trap-picture"), state, Math.max(...state.map(Math.abs)));
  byId("trap-curves").innerHTML = successChart("interpolated", "ordinary oracle", curve).chart;
}
