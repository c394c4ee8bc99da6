from planning.domain.problem import Monitor, SolveOptions

UNWATCHED = Monitor()
USUAL_OPTIONS = SolveOptions()
