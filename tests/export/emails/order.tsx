import {
  Body,
  Button,
  Column,
  Container,
  Head,
  Heading,
  Html,
  Img,
  Link,
  Preview,
  Row,
  Tailwind,
  Text,
} from "react-email";

interface OrderProps {
  customer: { name: string; address?: { city: string; lines: string[] } };
  orderId: string;
  status: "paid" | "due" | "refunded";
  items: { title: string; quantity: number; gift?: boolean; imageUrl?: string; tags: string[] }[];
  greeting?: string;
  showTotal?: boolean;
  total: number;
  discount?: number;
}

const BADGES = { paid: "bg-green-100", due: "bg-amber-100", refunded: "bg-gray-100" };

export const subject = "Order {{orderId}} for {{customer.name}}";

function Line({ item, striped }: { item: OrderProps["items"][number]; striped: boolean }) {
  return (
    <Row className={striped ? "bg-gray-50" : "bg-white"}>
      <Column>{item.imageUrl && <Img src={item.imageUrl} alt={`A picture of ${item.title}`} />}</Column>
      <Column className="px-2 font-bold">
        {item.title} {item.gift ? "(a gift)" : null}
      </Column>
      <Column>{item.quantity > 1 ? `${item.quantity} pieces` : "one piece"}</Column>
      <Column>
        {item.tags.map((tag) => (
          <span key={tag} className="mr-1 text-xs">
            {item.title}: #{tag}{" "}
          </span>
        ))}
      </Column>
    </Row>
  );
}

export default function Order({
  customer,
  orderId,
  status,
  items,
  greeting = "Hello",
  showTotal = true,
  total,
  discount,
}: OrderProps) {
  return (
    <Html>
      <Tailwind>
        <Head />
        <Preview>{`${greeting}, order ${orderId} has ${items.length} ${items.length === 1 ? "item" : "items"}`}</Preview>
        <Body className="bg-white font-sans">
          <Container className="p-4 sm:p-8">
            <Heading className="text-2xl">
              {greeting}, {customer.name}
            </Heading>
            <Text className={`rounded p-2 ${BADGES[status]}`}>{status === "paid" ? "Paid" : "Not paid"}</Text>
            {items.length === 0 && <Text>Nothing in it.</Text>}
            {items.map((item, index) => (
              <Line key={item.title} item={item} striped={index % 2 === 1} />
            ))}
            {showTotal && <Text>Total: {total}</Text>}
            {discount !== undefined && <Text>After the discount: {total - discount}</Text>}
            {customer.address && (
              <Text>
                {customer.address.lines.join(", ")}
                <br />
                {customer.address.city}
              </Text>
            )}
            <Button
              className="rounded bg-black px-5 py-3 text-white"
              href={`https://acme.test/orders/${encodeURIComponent(orderId)}?for=${customer.name}&copy=1`}
            >
              See the order
            </Button>
            <Link href="https://acme.test/help">Help in {customer.address?.city ?? "your town"}</Link>
          </Container>
        </Body>
      </Tailwind>
    </Html>
  );
}

Order.PreviewProps = {
  customer: { name: "Ada", address: { city: "London", lines: ["12 Harbor Street"] } },
  orderId: "A-1",
  status: "paid",
  items: [{ title: "Tea", quantity: 2, tags: ["green"] }],
  total: 12.5,
} satisfies OrderProps;
