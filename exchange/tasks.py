from django_tasks import task

from exchange.delivery.courier import courier


@task(priority=10)
def send_deliveries() -> None:
    courier.dispatch()
