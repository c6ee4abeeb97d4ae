name: beam
width: null  # the partial layouts that are kept; by default it doubles from search to search
