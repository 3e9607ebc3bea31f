function s = traps
% Bus numbers with holes, an isolated bus, a negative load, a shunt, a tap, a phase shift, a negative reactance,
% a rating of 0, out-of-service rows, three kinds of cost, a dispatchable load, a DC line and a candidate.
s.version = '2';
s.baseMVA = 200/2;
s.bus = [
	1	3	0	0	0	0	1	1	0	220	1	1.1	0.9;
	20	1	150/2	10	2	5	1	1	0	220	1	1.1	0.9
	30	2	-5	0	0	0	1	1	0	220	1	1.1	0.9;
	40	4	9	0	0	0	1	1	0	220	1	1.1	0.9;
];
s.gen = [
	1	0	0	9	-9	1	100	1	100	20;
	30	0	0	9	-9	1	100	1	80	0;
	30	0	0	9	-9	1	100	0	80	0;
	20	0	0	0	0	1	100	1	0	-25;
];
s.gencost = [
	2	0	0	3	0.1	10	99	0	0	0;
	1	0	0	3	0	0	30	600	60	1500;
	2	0	0	2	1	0	0	0	0	0;
	2	0	0	2	45	0	0	0	0	0;
];
s.branch = [
	1	20	0	0.1	0	0	0	0	1.05	-2	1	-360	360;
	1	20	0	-0.5	0	50	0	0	0	0	1	-30	30;
	20	30	0	0.2	0	40	0	0	0	0	1	0	0;
	1	30	0	0.2	0	40	0	0	0	0	0	0	0;
	30	40	0	0.2	0	40	0	0	0	0	1	0	0;
];
s.dcline = [1 30 1 0 0 0 0 1 1 -15 15 0 0 0 0 0 0.01];
%column_names%	construction_cost	f_bus	t_bus	br_r	br_x	br_b	rate_a	rate_b	rate_c	tap	shift	br_status	angmin	angmax
s.ne_branch = [7 1 30 0 0.3 0 60 0 0 0 0 1 -360 360];
s.storage = [20 1; 30 2];
s.bus_name = {'One; %'; 'Two''s }'; 'Three'; 'Four'};
