# A Dask cluster. Needs qapbench[dask].
name: dask
address: null  # a scheduler to join, such as tcp://127.0.0.1:8786; by default one is started here
