"""People: their questions, answers, approvals and audit trail."""
