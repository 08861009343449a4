from scheduler.models.calendars import Calendar, Holiday, Shift, Weekday
from scheduler.models.changes import Action, Change
from scheduler.models.floor import UNDER_WAY, Pin, Progress, ProgressState
from scheduler.models.imports import ImportAnswers
from scheduler.models.job_types import During, JobType, Route, Step, StepNeed, StepOption
from scheduler.models.machines import Changeover, Downtime, Machine, Overtime
from scheduler.models.orders import Material, Order, OrderStatus, Precedence, Shortfall
from scheduler.models.plants import Objective, Plant
from scheduler.models.quotes import Quote, Slip
from scheduler.models.runs import ACTIVE_STATES, Publication, Run, RunAnalysis, RunData, RunState
from scheduler.models.schedules import RunMachine, RunOperation, RunOrder
from scheduler.models.tokens import StoredAnswer, Token
from scheduler.models.users import Role, User
from scheduler.models.webhooks import Delivery, DeliveryState, Event, Webhook

__all__ = [
    "ACTIVE_STATES",
    "UNDER_WAY",
    "Action",
    "Calendar",
    "Change",
    "Changeover",
    "Delivery",
    "DeliveryState",
    "Downtime",
    "During",
    "Event",
    "Holiday",
    "ImportAnswers",
    "JobType",
    "Machine",
    "Material",
    "Objective",
    "Order",
    "OrderStatus",
    "Overtime",
    "Pin",
    "Plant",
    "Precedence",
    "Progress",
    "ProgressState",
    "Publication",
    "Quote",
    "Role",
    "Route",
    "Run",
    "RunAnalysis",
    "RunData",
    "RunMachine",
    "RunOperation",
    "RunOrder",
    "RunState",
    "Shift",
    "Shortfall",
    "Slip",
    "Step",
    "StepNeed",
    "StepOption",
    "StoredAnswer",
    "Token",
    "User",
    "Webhook",
    "Weekday",
]
