def ensemble(strategy, start, rounds, time_limit):
    raise NotImplementedError
