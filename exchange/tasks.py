from django_tasks import task

from exchange.delivery.courier import courier


@task(priority=10)
def send_deliveries() -> None:
    """Runs tasks that an earlier release may have left in the database. This release does not queue it."""
    courier.dispatch()
