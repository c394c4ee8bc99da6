from django.urls import path

from review.views import terms

urlpatterns = [
    path("terms/", terms.grid, name="terms"),
    path("terms/erp/", terms.erp_disagreements, name="erp_disagreements"),
    path("terms/erp/corrections.xlsx", terms.erp_corrections, name="erp_corrections"),
    path("terms/open-orders/", terms.open_orders, name="open_order_flags"),
    path("terms/<slug:fingerprint>/", terms.detail, name="term"),
]
