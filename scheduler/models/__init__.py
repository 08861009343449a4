from scheduler.models.calendars import Calendar, Holiday, Shift, Weekday
from scheduler.models.changes import Action, Change
from scheduler.models.families import Family
from scheduler.models.floor import UNDER_WAY, Pin, Progress, ProgressState
from scheduler.models.imports import ImportAnswers
from scheduler.models.items import Item, ItemDelivery
from scheduler.models.job_types import Component, During, JobType, Route, Step, StepNeed, StepOption
from scheduler.models.machines import ChangeoverTable, Downtime, Machine, Overtime
from scheduler.models.orders import Material, Order, OrderStatus, PartOf, Precedence, Shortfall
from scheduler.models.people import Absence, Person, PersonSkill, Skill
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
    "Absence",
    "Action",
    "Calendar",
    "Change",
    "ChangeoverTable",
    "Component",
    "Delivery",
    "DeliveryState",
    "Downtime",
    "During",
    "Event",
    "Family",
    "Holiday",
    "ImportAnswers",
    "Item",
    "ItemDelivery",
    "JobType",
    "Machine",
    "Material",
    "Objective",
    "Order",
    "OrderStatus",
    "Overtime",
    "PartOf",
    "Person",
    "PersonSkill",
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
    "Skill",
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
