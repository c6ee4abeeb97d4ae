# The files in the working folder of every case. Their bytes are hashed into recorded ids, so add
# files and change none. They are kept as text here, where no formatter reaches them.

five.dat: |
  5
  0 5 2 4 1  5 0 3 0 2  2 3 0 0 0  4 0 0 0 5  1 2 0 5 0
  0 1 1 2 3  1 0 2 1 2  1 2 0 1 2  2 1 1 0 1  3 2 2 1 0
five.sln: "5 66\n1 2 3 4 5\n"
wrong.sln: "5 65\n1 2 3 4 5\n"
data/four.dat: |
  4
  0 3 0 2.5  1 0 0 1  0 7 0 4  2 1 4 0
  0 22 53 53  22 0 40 62  53 40 0 55  53 62 55 0
  1 0 0 9  0 4 0 0  3 0 0 0  0 0 8 0
trips.csv: |
  from,to,trips
  Goods in,Cut,120
  Cut,Weld,85
  Cut,Süd,30
  Weld,Paint,70
  Paint,Süd,95
night.csv: |
  from,to,trips
  Goods in,Weld,12
  Cut,Weld,50
  Cut,Paint,8
  Paint,Süd,41
bays.csv: |
  bay,x,y
  A,0,0
  B,20,0
  C,40,0
  D,0,15
  E,20,15
  1.10,40,15
today.csv: |
  facility,location
  Goods in,A
  Cut,1.10
  Weld,D
  Paint,C
  Süd,E
flows.csv: |
  ,Cut,Weld,Süd
  Cut,0,8,1
  Weld,2,0,5
  Süd,0,3,0
distances.csv: |
  ,A,B,C,D
  A,0,1,2,4
  B,1,0,1,3
  C,2,1,0,2
  D,4,3,2,0
boxes.csv: |
  name,length,width,height,weight
  Soap,400,300,200,12.5
  Tea,600,262.5,250,3

mine.py: |
  def rotate(instance, *, by=1):
      return [(i + by) % instance.n for i in range(instance.n)]

  def anything(instance, **parameters):
      return rotate(instance, by=len(parameters))

  def clashing(instance, *, version=1, redo=0, read=0, sizes=0, near=0, metric=0, n=0):
      return rotate(instance, by=version + redo + read + sizes + near + metric + n)

  def broken(instance):
      raise RuntimeError("no answer today")

  class Rotation:
      def __init__(self, by=2):
          self.by = by

      def __call__(self, instance, *, stop):
          yield rotate(instance, by=self.by)
importing.py: |
  import numpy as np
  import qapbench
  from kit.moves import backwards
  from qapbench import SwapTable

  def descend(instance):
      table = SwapTable(instance, np.array(backwards(instance.n)))
      table.descend()
      return table.permutation
kit/__init__.py: |
  from .moves import mirror
kit/moves.py: |
  from . import steps

  def backwards(n):
      return list(range(n))[:: steps.BACK]

  def mirror(instance):
      return backwards(instance.n)
kit/steps.py: |
  BACK = -1
src/apart.py: |
  from neighbour import identity

  def stay(instance):
      return identity(instance.n)
src/neighbour.py: |
  def identity(n):
      return list(range(n))
answer.sh: |
  #!/bin/sh
  # Its answer for five.dat tells whether its last word arrived as it was written.
  for last; do :; done
  case $last in
      '${x}') echo 2 1 3 4 5 ;;
      '{x}') echo 3 2 1 4 5 ;;
      3) echo 5 2 3 4 1 ;;
      *) echo 1 2 3 4 5 ;;
  esac
settings.txt: "fast\n"

experiments/mine.yaml: |
  title: Mine
  instances: [nug12]
  repeats: 2
  seed: 5
  stop: {iterations: 20, target: best_known}
  report_options: {within: 1, target: {nug12: 600}}
  solvers:
    - {name: tabu, label: RoTS}
    - {name: concentric, runs: 1, grid: {k: [1, 2]}, stop: {}}
    - {name: concentric, runs: 1, k: 3, instances: [had12], repeats: 1, stop: {iterations: 9}}
experiments/single.yaml: |
  instances: nug12
  stop: {iterations: 1e1}
  solver: {name: tabu, tenure: cubic}
experiments/no_solver.yaml: |
  instances: [five.dat]
  stop: {iterations: 10}
experiments/no_runs.yaml: |
  solvers: []
experiments/hydra_style.yaml: |
  # @package _global_
  defaults:
    - override /solver: concentric
    - _self_
  solver: {k: 2}
  instances: [nug12]
  stop: {iterations: 10}
experiments/everything.yml: |
  title: 2024
  instances: [trips.csv+bays.csv]
  solver: tabu
  stop: {iterations: 30}
  relabel: true
  timeout: 30
  jobs: 1
  output: elsewhere
  reuse: [other]
  metric: euclidean
  fixed: {Süd: 1.10}
  forbidden: {Cut: [A, B]}
  current: today.csv
experiments/interpolated.yaml: |
  title: Seed ${seed}
  seed: 7
  output: out/${seed}
  instances: [five.dat]
  solvers:
    - {command: [./answer.sh, "{instance}", "${x}"]}
experiments/plugins.yaml: |
  instances: [five.dat]
  jobs: 1
  stop: {iterations: 5}
  solvers:
    - {function: "mine:rotate", label: Mine, grid: {by: [1, 2]}}
    - {name: open, function: "mine:anything", colour: red}
    - {function: "mine:clashing", version: 2, redo: 1, read: 1, sizes: 1, near: 1, metric: 1, n: 1}
    - {function: "mine:Rotation", by: 3}
    - {function: "mine.py:rotate", name: from_file}
    - {function: "importing:descend"}
    - {function: "kit:mirror"}
    - {function: "kit.moves:mirror", name: beam}
    - {function: "src/apart.py:stay"}
    - {command: [./answer.sh, "{instance}", "${x}"], name: dollar}
    - {command: [./answer.sh, "{instance}", "{{x}}"], name: braces}
    - {command: "./answer.sh settings.txt {instance} {seed} {depth}", depth: 3}
experiments/tuned.yaml: |
  instances: [nug12]
  solvers: [{name: concentric, label: Rings}]
  stop: {iterations: 10}
  tune: {trials: 1, test: [had12], space: {k: [2]}}
studies/by path.yaml: |
  instances: [nug12]
  solvers: [tabu, descent]
  stop: {iterations: 3}
experiments/stored.yaml: |
  title: Three on two
  instances: [nug12, had12]
  repeats: 3
  stop: {iterations: 3}
  report_options: {within: 5}
  solvers:
    - {name: tabu, label: RoTS}
    - {name: concentric, grid: {k: [1, 2]}}
experiments/stored_plugins.yaml: |
  instances: [five.dat]
  jobs: 1
  stop: {iterations: 5}
  solvers:
    - {function: "mine:rotate", label: Mine, by: 2}
    - {function: "mine:broken"}
    - {command: [./answer.sh, "{instance}"]}
experiments/unlabelled.yaml: |
  instances: [nug12, had12]
  repeats: 2
  jobs: 1
  stop: {iterations: 3}
  solvers:
    - {name: tabu}
    - {name: annealing}
    - {function: "mine:rotate", by: 2, instances: [five.dat], repeats: 1}
    - {function: "mine:broken", instances: [five.dat], repeats: 1}
    - {command: [./answer.sh, "{instance}"], instances: [five.dat], repeats: 1}
faulty/unknown_key.yaml: "instance: [nug12]\n"
faulty/both.yaml: "instances: [nug12]\nsolver: tabu\nsolvers: [tabu]\n"
faulty/defaults.yaml: "instances: [nug12]\ndefaults: [{backend: dask}]\n"
faulty/twice.yaml: "instances: [nug12]\nseed: 1\nseed: 2\n"
faulty/empty.yaml: ""

notebook.py: |
  import functools
  import numpy as np
  import qapbench
  import mine
  from kit.moves import backwards
  from qapbench import Instance, Result, SwapTable, features, generate, load, lower_bound
  from qapbench import quadratic_assignment, solve
  from qapbench.pallet import Layout
  from qapbench.qap.bounds import gilmore_lawler

  SHIFTS = {"first": 1, "others": (2.5, None, frozenset("ab"))}
  FIVE = load("five.dat")
  FOUND = Result([4, 3, 2, 1, 0], 0, 0, 0.0, None)

  def plain(instance, *, by=1):
      return [(i + by) % instance.n for i in range(instance.n)]

  def with_globals(instance):
      return np.array(plain(instance, by=SHIFTS["first"]))

  def with_own_modules(instance):
      import kit.steps
      return mine.rotate(instance) if kit.steps.BACK else backwards(instance.n)

  def with_the_package(instance):
      return qapbench.SwapTable(instance, plain(instance)).permutation

  def with_swap_table(instance):
      return SwapTable(instance, plain(instance)).permutation

  def with_solve(instance):
      return solve(instance, "tabu", seed=1, iterations=20).permutation

  def with_an_instance(instance):
      return plain(instance, by=FIVE.n)

  def with_a_result(instance):
      return FOUND.permutation if instance.n == 5 else plain(instance)

  def with_classes(instance):
      return plain(instance, by=len([Instance, Result, Layout]))

  def with_functions(instance):
      used = [features, generate, load, lower_bound, quadratic_assignment, gilmore_lawler]
      return plain(instance, by=len(used))

  def with_study_functions(instance, used=(qapbench.run, qapbench.read_runs, qapbench.check_strategy)):
      return plain(instance, by=len(used))

  def closure(by):
      return lambda instance: plain(instance, by=by)

  class Shift:
      def __init__(self, by=2):
          self.by = by

      def __call__(self, instance):
          return plain(instance, by=self.by)

  SOLVERS = [
      plain, with_globals, with_own_modules, with_the_package, with_swap_table, with_solve,
      with_an_instance, with_a_result, with_classes, with_functions, with_study_functions, Shift,
      {"name": "closure", "function": closure(3)},
      {"name": "partial", "function": functools.partial(plain, by=4)},
      {"name": "object", "function": Shift(1)},
  ]
