"""Which tables a session's export has."""

from experiments.eventlog.logs import SessionLog
from experiments.export import columns, stage_tables
from experiments.export.wide_table import wide_table


def tables(log: SessionLog) -> tuple[columns.Table, ...]:
    return (
        columns.trials_table(log.opened.factors),
        columns.CELLS,
        columns.MOVES,
        columns.ROUNDS,
        columns.CHAT,
        columns.PROBES,
        columns.VOTES,
        columns.EARNINGS,
        columns.PARTICIPANTS,
        columns.QUIZ,
        columns.SURVEYS,
        columns.INTERVENTIONS,
        wide_table(log),
        stage_tables.STAGES,
        stage_tables.STAGE_CELLS,
        stage_tables.HOLDINGS,
        stage_tables.PROFILES,
        columns.MODEL_CALLS,
    )
