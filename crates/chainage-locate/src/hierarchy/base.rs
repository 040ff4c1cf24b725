//! The finest level: a triangulation that keeps the regions' edges, inside one large triangle.

use spade::handles::FixedVertexHandle;
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation};

use crate::plane::Point;
use crate::regions::OUTSIDE;
use crate::{Error, Rectangle, Regions};

/// The labels of a triangle's inside and of its sides. Side i runs from corner i to the next.
#[derive(Clone, Copy, Debug)]
pub(super) struct Labels {
    pub inside: u32,
    pub sides: [u32; 3],
}

pub(super) struct Base {
    /// The stations, and then the corners of the large triangle.
    pub points: Vec<Point>,
    /// Anticlockwise.
    pub triangles: Vec<[u32; 3]>,
    pub labels: Vec<Labels>,
}

/// The label of the points inside an edge of the regions.
#[derive(Default)]
struct OnEdge(Option<u32>);

type Mesh = ConstrainedDelaunayTriangulation<Point2<f64>, (), OnEdge, Option<u32>>;

pub(super) fn triangulate(regions: &Regions) -> Result<Base, Error> {
    let mut points = regions.common.stations.points.clone();
    points.extend(enclosing_triangle(regions.common.bounds));
    let vertices = points.iter().map(|&point| point.into()).collect();
    let edges = regions.edges.iter();
    let constraints = edges.clone().map(|it| [it.from as usize, it.to as usize]);
    let mut mesh =
        Mesh::bulk_load_cdt(vertices, constraints.collect()).map_err(|_| Error::HierarchyRange)?;

    let mut labelled = Vec::new();
    for edge in edges {
        let [from, to] = [edge.from, edge.to].map(|it| FixedVertexHandle::from_index(it as usize));
        let side = mesh.get_edge_from_neighbors(from, to);
        let side = side.expect("no station lies inside an edge, so each is one constraint");
        labelled.extend(side.face().as_inner().map(|face| (face.fix(), edge.above)));
        let side = side.as_undirected().fix();
        *mesh.undirected_edge_data_mut(side).data_mut() = OnEdge(Some(edge.on));
    }
    // Every face of the regions lies above some edge, from which its label spreads.
    while let Some((face, label)) = labelled.pop() {
        if mesh.face_data_mut(face).replace(label).is_none() {
            let sides = mesh.face(face).adjacent_edges().into_iter();
            let open = sides.filter(|side| !side.is_constraint_edge());
            let beyond = open.filter_map(|side| side.rev().face().as_inner());
            labelled.extend(beyond.map(|face| (face.fix(), label)));
        }
    }

    let faces = mesh.inner_faces().map(|face| {
        let (sides, inside) = (face.adjacent_edges(), face.data().unwrap_or(OUTSIDE));
        let corners = sides.map(|side| side.from().fix().index() as u32);
        let sides = sides.map(|side| side.as_undirected().data().data().0.unwrap_or(inside));
        (corners, Labels { inside, sides })
    });
    let (triangles, labels) = faces.unzip();
    Ok(Base {
        points,
        triangles,
        labels,
    })
}

/// Centred on the origin, so that rounding cannot bring it near the bounds.
fn enclosing_triangle(bounds: Rectangle) -> [Point; 3] {
    let sizes = bounds.low.into_iter().chain(bounds.high).map(f64::abs);
    let reach = 4.0 * sizes.filter(|size| size.is_finite()).fold(1.0, f64::max);
    [[-reach, -reach], [reach, -reach], [0.0, reach]]
}
