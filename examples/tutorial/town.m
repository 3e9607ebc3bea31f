function mpc = town
% An invented six-node 11 kV feeder for the tutorial, with loads in kW and impedances in ohms.
mpc.version = '2';
mpc.baseMVA = 10;

%	bus_i	type	Pd	Qd	Gs	Bs	area	Vm	Va	baseKV	zone	Vmax	Vmin
mpc.bus = [
	1	3	0	0	0	0	1	1	0	11	1	1	1;
	2	1	600	200	0	0	1	1	0	11	1	1.06	0.94;
	3	1	450	150	0	0	1	1	0	11	1	1.06	0.94;
	4	1	700	260	0	0	1	1	0	11	1	1.06	0.94;
	5	1	300	90	0	0	1	1	0	11	1	1.06	0.94;
	6	2	250	80	0	0	1	1	0	11	1	1.06	0.94;
];

%	bus	Pg	Qg	Qmax	Qmin	Vg	mBase	status	Pmax	Pmin
mpc.gen = [
	1	0	0	10	-10	1	10	1	10	0;
	6	0	0	0.4	-0.4	1	10	1	1.5	0;
];

%	fbus	tbus	r	x	b	rateA	rateB	rateC	ratio	angle	status	angmin	angmax
mpc.branch = [
	1	2	0.35	0.30	0	0	0	0	0	0	1	-360	360;
	2	3	0.50	0.35	0	0	0	0	0	0	1	-360	360;
	3	4	0.60	0.40	0	0	0	0	0	0	1	-360	360;
	2	5	0.80	0.45	0	0	0	0	0	0	1	-360	360;
	5	6	0.90	0.50	0	0	0	0	0	0	1	-360	360;
	4	6	1.50	0.90	0	0	0	0	0	0	0	-360	360;
];

mpc.gencost = [
	2	0	0	2	0	0;
	2	0	0	2	55	0;
];

define_constants;
mpc.bus(:, [PD QD]) = mpc.bus(:, [PD QD]) / 1000;
mpc.branch(:, [BR_R BR_X]) = mpc.branch(:, [BR_R BR_X]) * mpc.baseMVA / mpc.bus(1, BASE_KV)^2;
