# The commands that wrote each folder `stored/RELEASE/NAME`.

d6afb6a:
  qaplib:
    - +experiment=stored
  own_files:
    - instances=five.dat,data/four.dat,trips.csv+bays.csv solver=tabu stop.iterations=50
  pallets: &pallets
    - instances=E16,120x80x100:40x30x20,1200x800x600:boxes.csv stop.iterations=999
    - instances=random:10-12 solver=dowsland
  plugins:
    - +experiment=stored_plugins
  sweep: &sweep
    - -m instances=nug12 solver=concentric solver.k=1,2 stop.iterations=3
  paper: &paper
    - +experiment=drezner_table1 instances=nug30 repeats=1 solver.k=1 stop.iterations=3
  generated:
    - instances=grid:n=6:seed=1,planted:n=9 solver=tabu stop.iterations=200 relabel=true
  exact:
    - instances=chr12a,five.dat solver=exact stop.iterations=100000
  plant:
    - >-
      instances=trips.csv+bays.csv solver=tabu stop.iterations=50 metric=euclidean
      'fixed={Goods in:B}' forbidden={Paint:[A,E]} current=today.csv
  # Its config.yaml describes the last command alone.
  several_commands:
    - instances=five.dat,data/four.dat solver=tabu stop.iterations=50 fixed={1:2}
    - instances=night.csv+bays.csv solver=tabu stop.iterations=50
    - instances=trips.csv+bays.csv solver=tabu stop.iterations=50 metric=euclidean fixed={Cut:A}
    - instances=trips.csv+bays.csv solver=tabu stop.iterations=50 forbidden={Weld:[B,E]}

000ab5e:
  qaplib_and_plugins:
    - +experiment=unlabelled
  own_files:
    - instances=five.dat,data/four.dat,flows.csv+distances.csv solver=tabu stop.iterations=50
  pallets: *pallets
  sweep: *sweep
  paper: *paper
