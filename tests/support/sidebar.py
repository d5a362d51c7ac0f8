"""What the sidebar shows. Blender draws nothing without a window, so the panels' real code draws on a record."""

from types import SimpleNamespace

import bpy
from blender import module

ICONS = bpy.types.UILayout.bl_rna.functions["label"].parameters["icon"].enum_items.keys()
PANELS = "status", "takes", "make", "results"


class Button:
    def __init__(self, idname):
        group, name = idname.split(".")
        operator = getattr(getattr(bpy.ops, group), name)
        vars(self).update(operator=operator, bl_rna=operator.get_rna_type(), arguments={})

    def __setattr__(self, name, value):
        assert name in self.bl_rna.properties, name
        self.arguments[name] = value


class Layout:
    """Heights are in rows."""

    def __init__(self, across=False):
        self.across, self.items, self.scale_y, self.enabled, self.active = across, [], 1.0, True, True

    def _nest(self, across):
        self.items.append(Layout(across))
        return self.items[-1]

    def _add(self, kind, text="", icon="NONE", translate=True, height=1, **more):
        assert icon in ICONS, icon
        shown = module("addon.translation").look_up(text) if translate and text else text
        self.items.append(SimpleNamespace(kind=kind, text=shown, height=height, **more))

    def row(self, **_):
        return self._nest(True)

    def column(self, **_):
        return self._nest(False)

    split, box = row, column

    def label(self, **options):
        self._add("label", **options)

    def prop(self, owner, name, *_, text=None, **options):
        self._add(
            "setting", owner.bl_rna.properties[name].name if text is None else text, owner=owner, name=name, **options
        )

    prop_search = prop

    def operator(self, idname, text=None, **options):
        button = Button(idname)
        self._add("button", button.bl_rna.name if text is None else text, idname=idname, button=button, **options)
        return button

    def menu(self, name, text="", **options):
        assert hasattr(bpy.types, name), name
        self._add("menu", text, **options)

    popover = menu

    def progress(self, **options):
        self._add("progress", **options)

    def template_list(self, kind, _, owner, items, holder, index, rows, maxrows):
        assert hasattr(bpy.types, kind) and hasattr(holder, index)
        self._add("list", height=1 + min(max(len(getattr(owner, items)), rows), maxrows))

    def template_icon(self, _, scale):
        self._add("picture", height=scale)

    def panel_prop(self, owner, name):
        return self.row(), self.column() if getattr(owner, name) else None

    @property
    def height(self):
        heights = [item.height for item in self.items]
        return self.scale_y * (max(heights, default=0) if self.across else sum(heights))

    def placed(self, top=0.0, enabled=True, active=True):
        """Everything in it, each with how far down it lies."""
        enabled, active = enabled and self.enabled, active and self.active
        for item in self.items:
            if isinstance(item, Layout):
                yield from item.placed(top, enabled, active)
            else:
                yield SimpleNamespace(**vars(item), top=top, enabled=enabled, active=active)
            top += 0 if self.across else self.scale_y * item.height


def drawn(task=None, opened=False):
    """The whole tab. With `opened`, so is every section."""
    context, sections, layout = bpy.context, bpy.context.window_manager.motionloom_sections, Layout()
    context.scene.motionloom_task = task or context.scene.motionloom_task
    for name in (each.identifier for each in sections.bl_rna.properties if each.type == "BOOLEAN"):
        setattr(sections, name, opened)
    for name in PANELS:
        getattr(bpy.types, f"MOTIONLOOM_PT_{name}").draw(SimpleNamespace(layout=layout), context)
    return layout


def tasks():
    return list(module("addon.sidebar.tasks").TASKS)


def button(name, task=None, opened=False):
    return next(each for each in drawn(task, opened).placed() if getattr(each, "idname", "") == f"motionloom.{name}")


def click(window, name, task=None, stays=True):
    """As a user would, with the arguments that the sidebar hands over. The button must stay where it is."""
    found = button(name, task)
    assert found.enabled
    result = window.click(found.button.operator, **found.button.arguments)
    places = [each.top for each in drawn().placed() if each.kind == "button"]
    assert not stays or min(abs(top - found.top) for top in places) < 0.2, "the button moved"
    return result
