from importlib import import_module

from django.apps import AppConfig


class SiteConfig(AppConfig):
    name = "contract2plan_site"

    def ready(self) -> None:
        import_module("contract2plan_site.signin.accounts")  # registers its audit action
