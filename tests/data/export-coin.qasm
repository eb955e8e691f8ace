OPENQASM 2.0;
// generator: "lackwalk 0.4.0"
// search: {"graph": "cycle:4", "marked": [], "weights": 0.0, "start": "uniform", "start_at": 1, "coin": [[0.6, "0.8j"], ["0.8j", 0.6]], "shift": "moving", "coin_state": [0.7071067811865475, "0.7071067811865475j"]}
// encoding: "direction"
// steps: 2
// bits: {"outcome[0]": "vertex[0]", "outcome[1]": "vertex[1]"}
// reading: "the bits, lowest first, are the vertex's number"
include "qelib1.inc";
qreg vertex[2];
qreg direction[1];
creg outcome[2];
ry(-pi/2) vertex[0];
h vertex[1];
rz(pi/2) vertex[1];
ry(pi/2) direction[0];
rz(pi/2) direction[0];
rz(pi) vertex[0];
rz(pi/2) vertex[1];
h vertex[1];
rz(-pi/2) direction[0];
ry(1.8545904360032246) direction[0];
rz(pi/2) direction[0];
cx direction[0],vertex[1];
h vertex[1];
ry(pi/2) vertex[0];
rz(pi/2) vertex[1];
h vertex[1];
rz(-pi/2) direction[0];
ry(1.8545904360032246) direction[0];
rz(pi/2) direction[0];
cx direction[0],vertex[1];
h vertex[1];
rz(-pi/4) vertex[1];
cx vertex[0],vertex[1];
rz(pi/4) vertex[1];
cx vertex[0],vertex[1];
rz(-pi/4) vertex[0];
h vertex[1];
measure vertex[0] -> outcome[0];
measure vertex[1] -> outcome[1];
