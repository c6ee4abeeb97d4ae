title: Every general strategy on 18 hard instances, at equal time
# QAPLIB's hardest, without tai60a, sko100b and sko100c, on which auto was tuned
instances: [tai40a, tai50a, tai80a, tai100a, tai50b, tai60b, tai80b, tai100b, tai150b,
            sko72, sko81, sko90, sko100a, sko100d, sko100e, sko100f, wil100, tho150]
repeats: 4
stop: {seconds: 1.5}
solvers:  # not portfolio, which takes several cores, nor those for sparse or clustered instances
  - name: auto
  - name: memetic
  - name: bls
  - name: faq
  - name: tabu
  - name: annealing
  - name: fant
  - name: concentric
  - name: grasp
  - name: iris
  - name: head
  - name: descent
