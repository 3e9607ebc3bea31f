function mpc = grid
% An invented five-bus grid for the tutorial: cheap power at buses 1 and 5, and most load at buses 3 and 4.
mpc.version = '2';
mpc.baseMVA = 100;

%	bus_i	type	Pd	Qd	Gs	Bs	area	Vm	Va	baseKV	zone	Vmax	Vmin
mpc.bus = [
	1	3	40	10	0	0	1	1	0	220	1	1.1	0.9;
	2	1	120	30	0	0	1	1	0	220	1	1.1	0.9;
	3	2	310	80	0	0	1	1	0	220	1	1.1	0.9;
	4	2	260	70	0	0	1	1	0	220	1	1.1	0.9;
	5	2	0	0	0	0	1	1	0	220	1	1.1	0.9;
];

%	bus	Pg	Qg	Qmax	Qmin	Vg	mBase	status	Pmax	Pmin
mpc.gen = [
	1	0	0	200	-200	1	100	1	500	50;
	3	0	0	150	-150	1	100	1	300	0;
	4	0	0	100	-100	1	100	1	250	0;
	5	0	0	150	-150	1	100	1	350	0;
];

%	fbus	tbus	r	x	b	rateA	rateB	rateC	ratio	angle	status	angmin	angmax
mpc.branch = [
	1	2	0.004	0.040	0.05	180	0	0	0	0	1	-360	360;
	2	3	0.003	0.030	0.04	200	0	0	0	0	1	-360	360;
	3	4	0.005	0.050	0.06	150	0	0	0	0	1	-360	360;
	1	5	0.002	0.025	0.03	300	0	0	0	0	1	-360	360;
	5	4	0.005	0.055	0.07	140	0	0	0	0	1	-360	360;
];

%	model	startup	shutdown	n	c2	c1	c0
mpc.gencost = [
	2	0	0	3	0.01	22	0;
	2	0	0	3	0.04	65	0;
	2	0	0	3	0	95	0;
	2	0	0	3	0	12	0;
];

mpc.genfuel = {'hydro'; 'gas'; 'oil'; 'wind'};
