from importlib import import_module

from django.apps import AppConfig


class PlanningConfig(AppConfig):
    name = "planning"
    default_auto_field = "django.db.models.BigAutoField"

    def ready(self) -> None:
        import_module("planning.services")  # registers its jobs and audit actions
