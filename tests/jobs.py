"""Work done without a worker, for tests of what it computes."""


def run_here(work, folder):
    return work.finish([work.run_part(index, folder) for index in range(work.part_count())], folder)
