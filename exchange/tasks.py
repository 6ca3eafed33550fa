from django_tasks import task

from exchange.delivery.courier import courier


@task(priority=10)
def send_deliveries() -> None:
    """Nothing queues this any more. A database from an earlier release may still hold such tasks."""
    courier.dispatch()
