# What a user types. Each section has a function in `cases.py`, and a file in `recorded`.
# The files that are named here are in `inputs.yaml`.

# Command lines, whose `--cfg` is recorded.
configs:
  # With no experiment
  - instances=nug12
  - instances=nug12,tai15a solver=tabu repeats=3 seed=4 relabel=true timeout=2.5 jobs=2
  - "'instances=[tai*a,qaplib,mesh:n=16:seed=1,data/four.dat,trips.csv+bays.csv]' jobs=-1"
  - >-
    'instances=[fábrica 2.dat,~/old (1).dat,"a,b.dat",${seed}.dat]' 'output=~/my runs'
  - instances=1200x800:262,5x150,E16 solver=dowsland solver.t=5 solver.boxes=optimum
  - instances=nug12 stop.seconds=1e-2 stop.iterations=1000*n stop.target=best_known
  - instances=nug12 stop.seconds=0.001*n^2 stop.target=600 solver.workers=2
  - instances=nug12 solver.name=concentric solver.grid.runs=[1,2] solver.k=2 solver.label=Rings
  - instances=nug12 solver=portfolio solver.members=[tabu,fant]
  - instances=nug12 solver.name=tabu solver.tenure=cubic
  - instances=nug12 +repeats=2 ++seed=3 +solver=fant ++solver.reinforcement=2 +stop.seconds=1
  - instances=nug12 seed=1 seed=2 output= jobs=null ~timeout
  - "instances=nug12 'title=A, b: [c] ${seed}' output=2024 reuse=a,b report=drezner.table1"
  - instances=nug12 backend=dask
  - instances=nug12 backend=dask backend.address=tcp://scheduler:8786 job
  - instances=nug12 hydra.run.dir=x hydra.job.chdir=true hydra.verbose=true
  - instances=nug12 report_options.within=1 report_options.control=RoTS report_options.seconds=0.5
  - instances=nug12 report_options.target={nug12:600} report_options.iterations=10
  - instances=nug12 report_options.target.nug12=600 report_options.target.had12=1700
  - >-
    instances=trips.csv+bays.csv metric=euclidean current=today.csv
    'fixed={Goods in:A,Süd:1.10}' 'forbidden={Cut:[B,C],Weld:D}'
  - "instances=five.dat fixed=1:2 'forbidden={ 2: [1, 3] }'"
  - instances=five.dat fixed={} forbidden=null
  - task=report output=somewhere title=Again
  - >-
    task=tune instances=nug12 solver=bls tune.trials=3 tune.test=had12,rou12
    tune.space.patience=[250,2500] tune.space.jump={low:0.02,high:0.5,log:true}
  # Plug-ins
  - instances=five.dat solver.function=mine:rotate solver.by=2
  - instances=five.dat solver.function=src/apart.py:stay solver.name=still solver.grid.by=[1,2]
  - instances=five.dat solver=mine:rotate
  - instances=five.dat solver=own solver.function=mine:anything solver.table={a:1} solver.deep.b=no
  - instances=five.dat solver.function=mine:clashing solver.version=2 solver.redo=1 solver.metric=1
  - instances=five.dat 'solver.command=[./answer.sh,{instance},--depth={depth}]' solver.depth=3
  - instances=five.dat 'solver.command=[./answer.sh,{instance},${x},{{x}},"a,b",007]'
  # Interpolation
  - instances=nug12 solver=tabu 'output=results/${solver.name}'
  - instances=nug12 seed=3 'output=out/${seed}'
  - instances=nug12 solver=concentric 'output=k${solver.k}/${backend.name}'
  - instances=nug12 solver=concentric repeats=3 'solver.k=${repeats}' 'output=k${solver.k}'
  - instances=nug12 stop.iterations=7 'seed=${stop.iterations}' 'report_options.iterations=${seed}'
  - instances=nug12 'output=${oc.env:STUDY}/${oc.env:NO_SUCH_VARIABLE,else}'
  - instances=nug12 'output=out/${now:any_time}'
  - instances=nug12 'output=out/${hydra.job.name}'
  - instances=nug12 'output=out/\${seed}'
  - +experiment=mine 'output=out/${title}_${seed}_${stop.iterations}'
  - +experiment=interpolated
  - +experiment=interpolated seed=8
  # Experiment files
  - +experiment=mine
  - experiment=single.yaml
  - +experiment=no_solver
  - +experiment=no_runs
  - +experiment=hydra_style
  - +experiment=everything
  - +experiment=plugins
  - "'+experiment=studies/by path.yaml'"
  - task=tune +experiment=tuned
  # Their overrides
  - +experiment=mine instances=rou12,scr12 repeats=4 seed=0 title=Other output=there
  - +experiment=mine stop.seconds=2
  - +experiment=mine stop.iterations=null
  - +experiment=mine ~stop.target ~title +stop.iterations=5 ++repeats=3
  - +experiment=mine solver=tabu
  - +experiment=mine solver=concentric
  - +experiment=mine solver=fant solver.reinforcement=3
  - +experiment=mine solver.name=tabu solver.label=Robust
  - +experiment=mine solver.k=2
  - +experiment=mine solver.k=7
  - +experiment=mine solver.grid.k=[3,5]
  - +experiment=mine solver.name=concentric solver.grid.k=[2,5] ~solver.runs
  - +experiment=mine solver.function=mine:rotate solver.by=2
  - +experiment=mine 'solver.command=[./answer.sh,{instance}]'
  - +experiment=mine report_options.within=2 report_options.target.had12=1700
  - +experiment=mine report_options.target={had12:1700} ~report_options.within
  - +experiment=single solver.aspiration=both solver.tenure=uniform
  - +experiment=no_solver solver=tabu
  - +experiment=hydra_style solver=tabu
  - +experiment=everything fixed={Weld:A} forbidden={Paint:[C]} metric=manhattan relabel=false
  - +experiment=everything ~fixed ~forbidden ~current ~metric ~output reuse=[] ~jobs
  - +experiment=plugins solver=rotate solver.by=2
  - +experiment=plugins solver=open solver.shade=dark
  - task=tune +experiment=tuned tune.trials=5 tune.test=rou12 tune.space.runs=[1,2]
  - +experiment=drezner_table1 solver=tabu stop.iterations=10
  - +experiment=drezner_table1 solver=tabu report=drezner.table2 instances=nug30
  - +experiment=drezner_table1 solver.k=2 ~report instances=nug30
  # Sweeps
  - -m instances=nug12
  - -m instances=nug12 solver=concentric 'solver.k=range(1,3)' output=results/k
  - --multirun instances=nug12,had12 solver=tabu,descent
  - -m instances=[nug12,had12],[rou12] 'seed=choice(1,2)'
  - -m instances=trips.csv+bays.csv metric=manhattan,euclidean fixed={Cut:A,Weld:B}
  - -m instances=five.dat solver.function=mine:rotate solver.by=0,2 'output=${solver.function}'
  - -m +experiment=mine solver.k=1,3
  - -m +experiment=single,no_solver
  - -m instances=nug12 stop.iterations=1,2 hydra/launcher=joblib hydra.launcher.n_jobs=2
  # The shipped experiments
  - +experiment=beyond_qaplib
  - +experiment=dowsland_random
  - +experiment=dowsland_tp_grid
  - +experiment=drezner_k_grid
  - +experiment=drezner_table1
  - +experiment=drezner_table2
  - +experiment=drezner_table3
  - +experiment=grasp_constructions
  - +experiment=grasp_relinking
  - +experiment=iris_appendix
  - +experiment=iris_selected
  - +experiment=iris_sequences
  - +experiment=iris_vs_fant
  - +experiment=iris_vs_fant_fresh
  - +experiment=resendo_inversions
  - +experiment=resendo_table5
  - +experiment=resendo_table6
  - +experiment=resendo_table7
  - +experiment=state_of_the_art
  - +experiment=yamassaki_repair

# Command lines that make no run, whose exit status is recorded.
statuses:
  - ""
  - -h
  - --help
  - --version
  - -c instances=nug12
  - task=check instances=five.dat solution=five.sln
  - task=check instances=five.dat solution=wrong.sln
  - task=check solution=five.sln
  - task=check instances=five.dat solution=five.sln fixed={1:2}
  - task=check instances=trips.csv+bays.csv solution=today.csv metric=euclidean
  - task=check instances=five.dat
  - task=nothing
  - task=report
  - task=report output=nowhere
  - task=report output=kit
  - task=tune instances=nug12 solver=tabu
  - -m task=tune +experiment=tuned seed=1,2
  - --nothing
  - nug12
  - solver=tabu
  - instances=nothing
  - instances=nug12 seconds=1
  - instances=nug12 k=1
  - instances=nug12 +nothing=1
  - instances=nug12 stop=1
  - instances=nug12 stop.nothing=1
  - instances=nug12 stop.seconds=-1
  - instances=nug12 solvers=[tabu]
  - instances=nug12 solver=
  - instances=nug12 solver=nothing
  - instances=nug12 solver=tabu solver.k=1
  - instances=nug12 solver=tabu solver.repeats=2
  - instances=nug12 solver=concentric solver.k=0
  - instances=nug12 solver.function=mine:nothing
  - instances=nug12 solver.function=mine:rotate solver.command=[./answer.sh,{instance}]
  - instances=nug12 solver.command=[./answer.sh]
  - instances=nug12 repeats=0
  - instances=nug12 seed=-1
  - instances=nug12 seed=1,2
  - instances=nug12 jobs=0
  - instances=nug12 relabel=maybe
  - instances=nug12 metric=nothing
  - instances=nug12 report=drezner.nothing
  - instances=nug12 solution=five.sln
  - instances=nug12 'output=${nothing}'
  - --cfg instances=nug12 backend=nothing
  - --cfg instances=nug12 backend.address=tcp://scheduler:8786
  - --cfg instances=nug12 hydra/launcher=nothing
  - instances=five.dat fixed=[1,2]
  - instances=five.dat fixed={1:2,3:2}
  - instances=five.dat current=nothing.csv
  - instances=E16 fixed={1:2}
  - instances=E16 solver=tabu
  - -m instances=nug12 jobs=1,2
  - -m instances=nug12 seed=1,2 'output=out/${seed}'
  - -m instances=nug12 'seed=range(0,20000)'
  - +experiment=nothing
  - +experiment=mine solver=nothing
  - +experiment=mine solver.nothing=1
  - +experiment=faulty/unknown_key.yaml
  - +experiment=faulty/both.yaml
  - +experiment=faulty/defaults.yaml
  - +experiment=faulty/twice.yaml
  - +experiment=faulty/empty.yaml

# Command lines whose saved config and runs are recorded.
commands:
  - +experiment=plugins
  - +experiment=everything
  - instances=nug12,data/four.dat solver=tabu stop.iterations=2*n relabel=true seed=3
  - -m instances=trips.csv+bays.csv solver=tabu stop.iterations=9 metric=manhattan,euclidean
  - instances=trips.csv+bays.csv solver=tabu stop.iterations=9 forbidden={Cut:[B,C]}
  - instances=five.dat solver=tabu stop.iterations=9 fixed={1:2} forbidden={2:[1,3]}

# The arguments of `qapbench.run`, whose saved config and runs, or refusal, are recorded.
calls:
  # With no experiment
  - 'instances="nug12", stop={"iterations": 5}, repeats=2, seed=3'
  - 'instances=["nug12"], solver={"name": "tabu", "stop": {"iterations": 4}, "repeats": 2}'
  - >-
    instances=("nug12",), stop={"iterations": 5, "target": "best_known"}, title="Two",
    solvers=("tabu", {"name": "fant", "stop": {"iterations": 2}, "instances": {"had12"}})
  - >-
    instances=np.array(["nug12"]), seed=np.int64(2), relabel=np.True_, timeout=np.float64(9),
    stop={"iterations": np.int32(5)}, output=Path("a/b"), jobs=-1, reuse="other",
    solver={"name": "concentric", "grid": {"k": range(1, 3), "runs": np.arange(1, 2)}}
  - >-
    solver="tabu", stop={"iterations": 5}, instances=[Path("data/four.dat"), load("nug12"),
    generate("grid", 6, seed=1), load("five.dat"), Instance([[0, 2], [1, 0]], [[0, 5], [4, 0]])]
  - >-
    instances=[load("trips.csv+bays.csv", metric="euclidean")], solver="tabu",
    stop={"iterations": 9}, fixed={"Süd": "1.10"}, forbidden={"Cut": ("A", "B")},
    current=Path("today.csv")
  - >-
    instances="trips.csv+bays.csv", solver="tabu", stop={"iterations": 9}, metric="euclidean",
    fixed="{Goods in:A}"
  - 'instances="five.dat", solver="tabu", stop={"iterations": 9}, fixed={1: 2}, forbidden={2: [1, 3]}'
  - 'instances=["E16", "120x80x100:40x30x20"], stop={"iterations": 999}, report_options={"within": 1}'
  - >-
    instances="five.dat", jobs=1, stop={"iterations": 5}, solvers=[mine.rotate, mine.Rotation,
    "mine:anything", {"function": mine.rotate, "name": "other", "by": 2, "label": "Other"},
    {"command": ("./answer.sh", "{instance}", "${x}")}]
  - 'solvers=[], backend="dask", output="out"'
  - 'solvers=[], backend={"address": "inproc://unused"}, output="out"'
  - >-
    instances="nug12", solver="concentric", stop={"iterations": 10},
    tune={"trials": 1, "test": ["had12"], "space": {"k": (2,)}}
  # With one
  - '"mine"'
  - 'Path("studies/by path.yaml"), seed=1, output="there"'
  - '"mine", instances=[load("rou12")], repeats=1, stop={"iterations": 4, "target": None}'
  - '"mine", solver="tabu", report_options={"target": {"had12": 1700}}'
  - '"mine", solver="fant", repeats=1'
  - '"mine", solver={"k": 2}, repeats=1'
  - '"mine", solver={"name": "concentric", "grid": {"k": [3, 5]}}'
  - '"mine", solver={"name": "fant", "stop": {"iterations": 2}, "repeats": 1}'
  - '"mine", solvers=["fant", {"name": "tabu", "repeats": 1}], stop={"iterations": 3}'
  - '"no_solver", solver="tabu"'
  - '"everything", fixed={"Weld": "A"}, forbidden=None, output=None'
  - '"drezner_table1", solver="tabu", instances="nug12", repeats=1, stop={"iterations": 3}'
  - '"tuned"'
  - '"tuned", task="tune", tune={"test": "rou12"}'
  # Refused
  - '"nothing"'
  - '["nug12"]'
  - 'instances="nug12", seconds=1'
  - 'instances="nug12", nothing=1'
  - 'instances="nug12", stop={"nothing": 1}'
  - 'instances="nug12", solver="tabu", solvers=["tabu"]'
  - 'instances="nug12", solvers="tabu"'
  - 'instances="nug12", solver={"name": "tabu", "k": 1}'
  - 'instances="nug12", task="report"'
  - 'instances="nug12", backend="nothing"'
  - 'instances="nug12", repeats=0'
  - 'instances="nug12", output=["a", "b"]'
  - '"mine", solver={"nothing": 1}'

# Scripts whose SOLVERS are run. Their revisions hash bytecode, so they hold for one Python only.
scripts:
  - notebook.py

# Command lines whose report's files and columns are recorded: one for each paper's report.
reports:
  - +experiment=dowsland_random instances=random:10-12 repeats=1 solver.p=10
  - +experiment=dowsland_tp_grid instances=E16 repeats=1 solver.grid.t=[2,3] solver.p=50
  - +experiment=yamassaki_repair instances=E16 repeats=1
  - +experiment=drezner_k_grid instances=nug30 repeats=1 solver.grid.k=[1,2] stop.iterations=5
  - +experiment=drezner_table1 instances=nug30 repeats=1 stop.iterations=5
  - +experiment=drezner_table2 instances=nug30 repeats=1 stop.iterations=5
  - +experiment=drezner_table3 instances=sko42 repeats=1 stop.iterations=5
  - +experiment=grasp_constructions instances=nug12 repeats=1 stop.iterations=2 ~stop.seconds
  - +experiment=grasp_relinking instances=nug12 repeats=1 stop.iterations=2 ~stop.seconds
  - +experiment=iris_appendix instances=nug12 repeats=1 stop.iterations=2 ~stop.seconds
  - +experiment=iris_selected instances=rou20 repeats=1 stop.iterations=2 ~stop.seconds
  - +experiment=iris_sequences report_options.largest=4
  - +experiment=iris_vs_fant instances=nug12 repeats=1 stop.iterations=2 ~stop.seconds
  - +experiment=resendo_inversions instances=nug12 report_options.samples=10
  - +experiment=resendo_table5 instances=nug12 repeats=1
  - +experiment=resendo_table6 instances=nug12 repeats=1 solver.workers=1 stop.iterations=2
  - +experiment=resendo_table7 instances=sko42 repeats=1 stop.iterations=2

# Python expressions, whose values are recorded.
values:
  - '[generate(kind, 16, seed=1).digest for kind in ("uniform", "grid", "euclidean", "clustered")]'
  - '[generate(kind, 16, seed=1).digest for kind in ("planted", "mesh", "delaunay", "tree", "grey")]'
  - '[load(name).digest for name in ("NUG12", "five.dat", "data/four.dat", "trips.csv+bays.csv")]'
  - 'load("trips.csv+bays.csv", metric="euclidean").digest'
  - '[lower_bound(load(name)) for name in ("nug12", "bur26a", "five.dat")]'
  - 'solve("nug12", "tabu", seed=1, iterations=9).trace.dtype.names'
  - 'solve("nug12", "tabu", seed=1, iterations=9, start=range(12), fixed={0: 0}).permutation'
  - 'solve("trips.csv+bays.csv", "exact", iterations=999, forbidden={"Cut": ["B", "E"]}).optimal'
  - 'solve("five.dat", mine.clashing, version=2, redo=1, read=1, sizes=1, near=1, n=1).permutation'
  - 'solve("five.dat", ["./answer.sh", "{instance}", "{depth}"], depth=3).permutation'
  - 'quadratic_assignment(A, B, "faq", {"rng": 1, "P0": "randomized"}).col_ind'
  - 'quadratic_assignment(A, B, "2opt", {"rng": 1, "maximize": True}).col_ind'
  - 'quadratic_assignment(A, B, "tabu", {"rng": 1, "iterations": 9, "partial_match": [[0, 3]]}).col_ind'
  - 'pallet.solve((12, 10), (5, 3), iterations=1000).boxes'
