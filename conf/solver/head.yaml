name: head
order: index  # index, or flow: the facilities by falling flow from the first
workers: 1  # threads that share out the rows; the answer is the same for any number
